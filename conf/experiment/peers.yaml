# @package _global_
# Our miners beside other programs, with the answers compared.
defaults:
  - /study: [peers]
  - _self_

optional: [dphim]  # the environment variable DPHIM names its binary
