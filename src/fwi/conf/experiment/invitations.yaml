# @package _global_
defaults:
  - override /instance: panel
  - override /prior: uniform
  - override /mechanism: medoids

alpha: 0
instance:
  features: []
example:
  people: bundled:volunteers.csv
  size: 60
  id_column: id
