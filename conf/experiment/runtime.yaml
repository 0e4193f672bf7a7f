# @package _global_
# The runtime figures. The same runs give the memory figures and the candidate table.
defaults:
  - /study: [grid]
  - _self_
