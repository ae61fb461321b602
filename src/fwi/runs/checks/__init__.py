"""Checking what comes with a log: the files beside it, and the other rounds. The sentences are in `phrases.toml`."""

from fwi.core.phrases import phrasebook

phrase = phrasebook("runs/checks/phrases.toml")
