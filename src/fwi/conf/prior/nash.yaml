_target_: fwi.panels.Nash
max_chance: 1
