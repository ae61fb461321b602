_target_: fwi.assignments.SerialDictatorship
ties: least_wanted
