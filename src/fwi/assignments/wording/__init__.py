"""How an assignment is told to people. The TOML files word what the checks find."""

from fwi.assignments.wording.summary import AssignmentWording

WORDING = AssignmentWording
