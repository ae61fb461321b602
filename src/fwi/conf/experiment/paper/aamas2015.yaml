# @package _global_
defaults:
  - override /instance: assignment
  - override /prior: round_robin
  - override /mechanism: greedy

prior:
  ties: index
example:
  bids: data:preflib/00037-00000001.cat
protocol:
  title: reviewers of AAMAS 2015
  simple: [100, 10]
  epsilon: [50, 5]
  samples: 50
