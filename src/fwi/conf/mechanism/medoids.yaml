_target_: fwi.panels.mechanisms.medoids.Medoids
