# @package _global_
defaults:
  - override /instance: explicit
  - override /prior: given
  - override /mechanism: best

example:
  solutions: bundled:lottery.csv
