_target_: fwi.assignments.priors.round_robin.RoundRobin
ties: least_wanted
