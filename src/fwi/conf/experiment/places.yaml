# @package _global_
defaults:
  - override /instance: assignment
  - override /prior: serial_dictatorship
  - override /mechanism: optimal

instance:
  setting: places
example:
  bids: bundled:project_choices.csv
  capacities: bundled:project_capacities.csv
