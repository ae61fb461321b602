_target_: fwi.assignments.MaxMatching
