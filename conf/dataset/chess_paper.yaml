# The paper's own quantities and profits.
title: Chess
kind: dense
paper_dataset: chess
utilities: paper
file: chess_UM_New.txt
read: {input_format: pairs, profits: chess_UM_UtilityTable.txt}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/chess_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/chess_UM_UtilityTable.txt
blob_ids:
  chess_UM_New.txt: "8b54724794cfff4cee83a147b6b505d0e256de40"
  chess_UM_UtilityTable.txt: "6c3ea0609d0f427c22653a3e91a220cc73cc5fb3"
grid: recovered
min_util: [0.20, 0.21, 0.22, 0.23, 0.24, 0.25]
min_cor: [0.2, 0.3]
