_target_: fwi.panels.RandomReplace
