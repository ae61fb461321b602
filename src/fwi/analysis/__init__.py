"""The frontier and the paper's protocols."""
