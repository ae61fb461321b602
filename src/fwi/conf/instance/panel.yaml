_target_: fwi.panels.files.reader.read_panel
