_target_: fwi.panels.Leximin
max_chance: 1
