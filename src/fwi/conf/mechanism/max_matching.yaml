_target_: fwi.assignments.mechanisms.max_matching.MaxMatching
