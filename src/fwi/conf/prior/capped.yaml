_target_: fwi.assignments.priors.capped.Capped
max_chance: 0.5
