_target_: fwi.panels.priors.random_replace.RandomReplace
