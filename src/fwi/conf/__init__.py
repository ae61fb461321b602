"""Hydra config groups, shipped as `fwi.conf`."""
