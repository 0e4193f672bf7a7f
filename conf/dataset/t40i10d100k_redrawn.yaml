# The real baskets and the paper's profit table, with quantities drawn again.
title: T40I10D100K
kind: dense
paper_dataset: t40i10d100k
utilities: redrawn
file: [T40I10D100K.dat, T40I10D100K.txt, T40I10D100K.dat.gz]
urls:  # untested
  - https://fimi.uantwerpen.be/data/T40I10D100K.dat
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/T40I10D100K_UM_UtilityTable.txt
transactions: 100000
items: 942
blob_ids:
  T40I10D100K_UM_UtilityTable.txt: "7aee667eee6b630dd71ed9833e24669cceed5bad"
redraw: {profits: T40I10D100K_UM_UtilityTable.txt, max_quantity: 5}
utility_seed: 1
grid: recovered
min_util: [0.001, 0.003, 0.005, 0.007, 0.009, 0.011]
min_cor: [0.3, 0.4]
