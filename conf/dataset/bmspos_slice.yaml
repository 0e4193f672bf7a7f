# 175,000 transactions of BMS-POS, about a third.
title: BMS-POS
kind: sparse
paper_dataset: bmspos
file: BMS-POS_175k_slice.csv
urls:  # untested
  - https://raw.githubusercontent.com/geek957/Increment-Mining-of-Coverage-Patterns/f8909d3acfc3de6fbfe73e1a50028d1ec7a5adab/codes/dataset/bmspos/Increment_175K.txt
slice: true
fingerprint: "07967915b7d6f21ec373352a958e6eef6db4704cfb7316250924550014a36cdf"
utility_seed: 1
grid: chosen
min_util_abs: [40000, 60000, 100000, 200000, 350000, 600000]
min_cor: [0.1, 0.2]
