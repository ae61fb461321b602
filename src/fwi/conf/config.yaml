# docs/reference.md describes every key. A null leaves the default in place.
defaults:
  - _self_
  - instance: null
  - prior: null
  - mechanism: null
  - mixer: simple

alpha: 0.25
seed: null
out: null
# The round before, which fwi replace sets.
previous: null

about:
  title: null
  organiser: null
  language: null

beacon:
  round: null
  at: null
  rehearsal: false
  source: null

frontier:
  welfare: null
  chance: null
  utility: null
  samples: null
  tolerances: null

alphas: null
rounds: null
batches: null
epsilons: null
sizes: null
data_dir: data
download: false
mirror: null

# Set by an experiment: the instance keys that hold until the user names their own file.
example: {}
# Set by the paper's experiments.
protocol: null
