# @package _global_
defaults:
  - override /instance: assignment
  - override /prior: round_robin
  - override /mechanism: optimal

instance:
  setting: reviewers
example:
  bids: bundled:reviewer_bids.csv
