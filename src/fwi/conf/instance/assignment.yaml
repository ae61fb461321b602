_target_: fwi.assignments.files.reader.read_assignment
