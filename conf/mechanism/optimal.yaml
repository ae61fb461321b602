_target_: fwi.assignments.optimal.Optimal
