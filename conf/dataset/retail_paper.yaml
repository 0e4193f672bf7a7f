# The paper's own quantities and profits.
title: Retail
kind: sparse
paper_dataset: retail
utilities: paper
file: retail_UM_New.txt
read: {input_format: pairs, profits: retail_UM_UtilityTable.txt}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/retail_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/retail_UM_UtilityTable.txt
blob_ids:
  retail_UM_New.txt: "8fb231f7e90ed24087601bb982d0bb0de5155447"
  retail_UM_UtilityTable.txt: "49044da65b32052b18bd6daa313266446e645ab9"
grid: recovered
min_util: [0.000001, 0.000005, 0.00001, 0.00005, 0.0001, 0.0005]
min_cor: [0.6, 0.7]
