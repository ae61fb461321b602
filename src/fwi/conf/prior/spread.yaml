_target_: fwi.panels.priors.spread.Spread
