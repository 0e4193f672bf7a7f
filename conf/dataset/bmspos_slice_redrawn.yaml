# A third of the real baskets and the paper's profit table, with quantities drawn again.
# The slice's item numbers fit the table, but may name other items.
title: BMS-POS
kind: sparse
paper_dataset: bmspos
utilities: redrawn
file: BMS-POS_175k_slice.csv
urls:  # untested
  - https://raw.githubusercontent.com/geek957/Increment-Mining-of-Coverage-Patterns/f8909d3acfc3de6fbfe73e1a50028d1ec7a5adab/codes/dataset/bmspos/Increment_175K.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/BMSPOS2_UM_UtilityTable.txt
slice: true
fingerprint: "07967915b7d6f21ec373352a958e6eef6db4704cfb7316250924550014a36cdf"
blob_ids:
  BMSPOS2_UM_UtilityTable.txt: "6342cfb1345ba6acb670ea9bfa4458caa41a817d"
redraw: {profits: BMSPOS2_UM_UtilityTable.txt, max_quantity: 5}
utility_seed: 1
grid: chosen  # by this project: the paper has no counts to recover it from
min_util: [0.002, 0.003, 0.005, 0.01, 0.02, 0.03]
min_cor: [0.1, 0.2]
