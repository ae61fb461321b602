_target_: fwi.panels.priors.uniform.Uniform
