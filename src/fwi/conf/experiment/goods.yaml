# @package _global_
defaults:
  - override /instance: assignment
  - override /prior: serial_dictatorship
  - override /mechanism: optimal

instance:
  setting: goods
example:
  bids: bundled:goods.csv
