_target_: fwi.panels.listed_priors.Nash
max_chance: 1
