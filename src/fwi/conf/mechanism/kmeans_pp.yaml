_target_: fwi.panels.KMeansPlusPlus
greedy: false
