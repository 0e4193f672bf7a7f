# The paper's own quantities and profits.
title: BMS-POS
kind: sparse
paper_dataset: bmspos
utilities: paper
file: BMSPOS2_UM_New.txt
read: {input_format: pairs, profits: BMSPOS2_UM_UtilityTable.txt}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/BMSPOS2_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/BMSPOS2_UM_UtilityTable.txt
blob_ids:
  BMSPOS2_UM_New.txt: "aeb353fd66fe2b376e6f550429337e0664184510"
  BMSPOS2_UM_UtilityTable.txt: "6342cfb1345ba6acb670ea9bfa4458caa41a817d"
grid: chosen  # by this project: the paper has no counts to recover it from
min_util: [0.002, 0.003, 0.005, 0.01, 0.02, 0.03]
min_cor: [0.1, 0.2]
