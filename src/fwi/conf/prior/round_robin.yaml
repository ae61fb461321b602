_target_: fwi.assignments.RoundRobin
ties: least_wanted
