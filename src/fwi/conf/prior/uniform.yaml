_target_: fwi.panels.Uniform
