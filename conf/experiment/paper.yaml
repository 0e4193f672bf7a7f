# @package _global_
# The whole reproduction.
defaults:
  - /study: [grid, scalability, ablation, peers, variants]
  - _self_

optional: [spmf_efim]  # it needs Java and SPMF's jar
