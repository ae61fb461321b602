_target_: fwi.core.mixers.EpsilonMix
epsilon: 0.1
bound: tight
samples: null
