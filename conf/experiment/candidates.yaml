# @package _global_
# The candidate table. Counts do not vary, so they need one repeat and no memory pass.
defaults:
  - /study: [grid]
  - _self_

repeats: 1
memory: false
