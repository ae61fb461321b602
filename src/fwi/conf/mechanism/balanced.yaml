_target_: fwi.${domain}.mechanisms.balanced.Balanced
