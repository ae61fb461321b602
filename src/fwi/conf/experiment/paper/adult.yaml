# @package _global_
defaults:
  - override /instance: panel
  - override /prior: random_replace
  - override /mechanism: kmeans_pp

example:
  people: data:adult/adult.data
  columns: [age, workclass, fnlwgt, education, education-num, marital-status, occupation, relationship, race, sex,
            capital-gain, capital-loss, hours-per-week, native-country, income]
  features: [age, education-num, hours-per-week, marital-status, relationship, race, sex]
  distinct: true
  size: 600
protocol:
  title: panels from Adult
  simple: [20, 5]
  epsilon: [10, 5]
  samples: 50
