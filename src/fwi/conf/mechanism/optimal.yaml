_target_: fwi.assignments.Optimal
