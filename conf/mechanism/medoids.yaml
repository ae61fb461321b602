_target_: fwi.panels.medoids.Medoids
