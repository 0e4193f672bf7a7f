# From KDD Cup 2000 (Blue Martini Software). No fingerprint is known: the counts are the paper's.
title: BMS-POS
kind: sparse
paper_dataset: bmspos
file: [BMS-POS.csv, BMS-POS.dat]
urls:  # untested
  - https://raw.githubusercontent.com/cpearce/HARM/master/datasets/BMS-POS.csv
transactions: 515366
items: 1656
count_tolerance: 0.001  # the copy at that address is reported to have 515,596 and 1,657
utility_seed: 1
grid: chosen
min_util: [0.002, 0.003, 0.005, 0.01, 0.018, 0.03]  # about the shares chosen for the slice
min_cor: [0.1, 0.2]
