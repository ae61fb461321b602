"""The shapes that a table of bids can have, whichever system it comes from."""
