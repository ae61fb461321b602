_target_: fwi.assignments.capped.Capped
max_chance: 0.5
