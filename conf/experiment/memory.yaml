# @package _global_
# The memory figures, from the same runs as the runtime figures.
defaults:
  - /study: [grid]
  - _self_
