"""The event log: its format, its store and the rules that verify it."""
