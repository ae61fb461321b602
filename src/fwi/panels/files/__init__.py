"""The organiser's files in, and the panel's files out."""
