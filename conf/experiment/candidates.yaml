# @package _global_
# The candidate table. Counts do not vary, so one repeat is enough.
defaults:
  - /study: [grid]
  - _self_

repeats: 1
