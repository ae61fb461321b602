_target_: fwi.panels.Spread
