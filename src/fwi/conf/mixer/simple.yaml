_target_: fwi.core.mixers.SimpleMix
