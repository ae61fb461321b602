_target_: fwi.explicit.files.reader.read_lottery
