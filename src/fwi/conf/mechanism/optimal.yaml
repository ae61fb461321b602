_target_: fwi.assignments.mechanisms.optimal.Optimal
