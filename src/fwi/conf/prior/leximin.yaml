_target_: fwi.panels.priors.fairest.Leximin
max_chance: 1
