_target_: fwi.assignments.max_matching.MaxMatching
