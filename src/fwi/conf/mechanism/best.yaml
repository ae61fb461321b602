_target_: fwi.explicit.instance.Best
