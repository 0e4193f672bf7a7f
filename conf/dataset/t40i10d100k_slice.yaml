# 10,000 of the 100,000 transactions of T40I10D100K.
title: T40I10D100K
kind: dense
paper_dataset: t40i10d100k
file: T40I10D100K_10k_slice.dat
urls:  # untested
  - https://raw.githubusercontent.com/scuph-ng/weighted-frequent-itemset/ddaeea018b6c55eee932b815f92fe0e36539cf32/Assigment/data/T40I10D100K.dat
slice: true
fingerprint: "6493512d8d5286d65d66e03e401ecd662746bb2a5c5f1bdfb578ee49c474d7c8"
utility_seed: 1
grid: chosen
min_util_abs: [20000, 25000, 35000, 60000, 150000, 300000]
min_cor: [0.3, 0.4]
