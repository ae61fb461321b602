"""Choosing a panel from a pool of people."""
