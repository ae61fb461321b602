"""Bids and side files in, and the assignment's files out."""
