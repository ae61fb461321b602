_target_: fwi.explicit.Given
