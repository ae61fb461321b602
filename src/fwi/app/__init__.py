"""`fwi app`: the whole job in a browser.

`views/` answers requests, and `work/` calls the service of `fwi.runs` in worker processes, which `tasks` keeps.
All that must last is in the working folder.
"""
