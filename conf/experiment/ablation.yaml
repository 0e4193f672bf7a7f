# @package _global_
# What each pruning strategy and each addition contributes.
defaults:
  - /study: [ablation]
  - _self_
