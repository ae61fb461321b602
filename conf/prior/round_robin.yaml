_target_: fwi.assignments.round_robin.RoundRobin
ties: least_wanted
