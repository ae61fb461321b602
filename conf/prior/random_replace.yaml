_target_: fwi.panels.random_replace.RandomReplace
