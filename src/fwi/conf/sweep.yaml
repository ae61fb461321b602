# What Hydra sweeps: the command line of each job, one encoded argument a key.
defaults:
  - _self_
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

arguments: {}

hydra:
  output_subdir: null
  job:
    chdir: false
  sweep:
    dir: ${oc.env:FWI_SWEEP_DIR}
    subdir: ${hydra.job.num}
