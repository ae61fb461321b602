"""Generated inputs that let each experiment run with no download."""
