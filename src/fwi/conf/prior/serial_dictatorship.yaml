_target_: fwi.assignments.priors.serial_dictatorship.SerialDictatorship
ties: least_wanted
