_target_: fwi.panels.uniform.Uniform
