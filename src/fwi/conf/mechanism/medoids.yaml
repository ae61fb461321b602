_target_: fwi.panels.Medoids
