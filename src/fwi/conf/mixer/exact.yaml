_target_: fwi.ExactMix
