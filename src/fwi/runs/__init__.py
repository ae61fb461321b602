"""Whole jobs on a run's folder: commit, draw, replay, the frontier and the paper."""
