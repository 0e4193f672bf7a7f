# The paper's own quantities and profits.
title: Mushroom
kind: dense
paper_dataset: mushroom
utilities: paper
file: mushroom_UM_New.txt
read: {input_format: pairs, profits: mushroom_UM_UtilityTable.txt}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/mushroom_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/mushroom_UM_UtilityTable.txt
blob_ids:
  mushroom_UM_New.txt: "2444d8abb0d8b41e2d8ab66c0f20e27fa2c8b198"
  mushroom_UM_UtilityTable.txt: "18ca7b7aa8c0d01806940857e57429142b42ecf5"
grid: recovered
min_util: [0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05]
min_cor: [0.4, 0.5]
