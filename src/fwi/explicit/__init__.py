"""A lottery that the user brings as a table."""
