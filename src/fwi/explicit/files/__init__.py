"""The table of a lottery."""
