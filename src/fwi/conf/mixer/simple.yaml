_target_: fwi.SimpleMix
