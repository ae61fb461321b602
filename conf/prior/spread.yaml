_target_: fwi.panels.spread.Spread
