_target_: fwi.panels.listed_priors.Leximin
max_chance: 1
