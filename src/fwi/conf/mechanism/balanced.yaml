# Panels and assignments each have their own, and the instance decides which is made.
_target_: fwi.panels.Balanced
