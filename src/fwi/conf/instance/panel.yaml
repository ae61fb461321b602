_target_: fwi.panels.read
