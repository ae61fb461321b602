"""The files beside the bids: rosters, limits, groups and lists of pairs."""
