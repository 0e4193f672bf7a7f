# @package _global_
# Runtime and memory on growing shares of a dataset.
defaults:
  - /study: [scalability]
  - _self_
