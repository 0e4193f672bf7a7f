# The paper's quantities, with a profit table in which some items lose money. Not in the paper.
title: Chess with losses
kind: dense
file: chess_UM_New.txt
read: {input_format: pairs, profits: chess_UM_NegativeUTable.txt, losses: true}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/chess_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/chess_UM_NegativeUTable.txt
blob_ids:
  chess_UM_New.txt: "8b54724794cfff4cee83a147b6b505d0e256de40"
  chess_UM_NegativeUTable.txt: "9b1f0f496b410d32d93cd508df397afba313b227"
grid: chosen
min_util_abs: [6500000, 7000000, 7500000, 8000000]
min_cor: [0.2, 0.3]
