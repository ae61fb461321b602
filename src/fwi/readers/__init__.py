"""From the files that users bring to instances."""
