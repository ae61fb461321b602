"""How a panel is told to people. The TOML files word what the checks find."""

from fwi.panels.wording.summary import PanelWording

WORDING = PanelWording
