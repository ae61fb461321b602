_target_: fwi.assignments.serial_dictatorship.SerialDictatorship
ties: least_wanted
