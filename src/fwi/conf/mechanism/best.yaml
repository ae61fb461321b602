_target_: fwi.explicit.Best
