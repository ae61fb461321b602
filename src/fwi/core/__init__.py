"""Instances, priors, mechanisms, mixers and the random stream. No I/O."""
