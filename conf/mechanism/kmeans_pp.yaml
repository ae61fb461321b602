_target_: fwi.panels.kmeans_pp.KMeansPlusPlus
greedy: false
