"""Each system: how its export is known, what its bids mean, and the file that it imports."""
