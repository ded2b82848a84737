defaults:
  - model: small
  - data: rows
  - optional local: default
  - _self_
  - experiment: null
  - override hydra/job_logging: disabled

batch: 8
classes: ???
model:
  out_features: 3
hydra:
  output_subdir: null
  run:
    dir: .
