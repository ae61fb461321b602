_target_: fwi.readers.assignment.read_assignment
