"""Assigning items to agents: reviewers, goods and places."""
