# @package _global_
defaults:
  - override /instance: assignment
  - override /prior: serial_dictatorship
  - override /mechanism: max_matching

instance:
  setting: goods
prior:
  ties: index
example:
  bids: bundled:goods.csv
epsilons: [0.1, 0.05, 0.01]
# Each pair is rounds and batches.
protocol:
  title: 5 goods for 100 agents
  simple: [100, 10]
  epsilon: [50, 5]
