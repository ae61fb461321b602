_target_: fwi.assignments.mechanisms.greedy.Greedy
