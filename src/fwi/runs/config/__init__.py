"""From a command line or a config file, through Hydra, to the objects of a draw."""
