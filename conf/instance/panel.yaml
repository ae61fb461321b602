_target_: fwi.readers.panel.read_panel
