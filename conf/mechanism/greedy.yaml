_target_: fwi.assignments.greedy.Greedy
