# @package _global_
defaults:
  - override /instance: panel
  - override /prior: leximin
  - override /mechanism: balanced

instance:
  represent: population
prior:
  representative: true
example:
  people: bundled:volunteers.csv
  quotas: bundled:quotas.csv
  size: 24
  id_column: id
  household: [address, postcode]
