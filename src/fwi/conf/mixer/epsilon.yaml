_target_: fwi.EpsilonMix
epsilon: 0.1
bound: tight
samples: null
