_target_: fwi.assignments.Capped
max_chance: 0.5
