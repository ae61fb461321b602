_target_: fwi.core.mixers.ExactMix
