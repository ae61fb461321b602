_target_: fwi.explicit.instance.Given
