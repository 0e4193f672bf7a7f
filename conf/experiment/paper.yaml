# @package _global_
# The whole reproduction.
defaults:
  - /study: [grid, scalability, ablation, peers, variants]
  - _self_

optional: [  # SPMF's algorithms need Java and its jar, and DPHIM its binary
  spmf_efim, spmf_d2hup, spmf_hminer, spmf_thui, spmf_efim_closed, spmf_fchm_bond, spmf_fchm_allconfidence,
  spmf_fhn, dphim,
]
