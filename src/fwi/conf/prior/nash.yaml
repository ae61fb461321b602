_target_: fwi.panels.priors.fairest.Nash
max_chance: 1
