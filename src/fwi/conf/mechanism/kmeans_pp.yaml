_target_: fwi.panels.mechanisms.kmeans_pp.KMeansPlusPlus
greedy: false
