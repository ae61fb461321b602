_target_: fwi.assignments.read
