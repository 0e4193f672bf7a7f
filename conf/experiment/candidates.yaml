# @package _global_
# The candidate table. Counts do not vary, so they need one repeat, no memory pass and no idle machine.
defaults:
  - /study: [grid]
  - _self_

repeats: 1
memory: false
side_by_side: true
