_target_: fwi.assignments.Greedy
