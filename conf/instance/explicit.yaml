_target_: fwi.readers.lottery.read_lottery
