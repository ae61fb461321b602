_target_: fwi.explicit.read
