# The paper's quantities, with a profit table in which some items lose money. Not in the paper.
title: Mushroom with losses
kind: dense
file: mushroom_UM_New.txt
read: {input_format: pairs, profits: mushroom_UM_NegativeUTable.txt, losses: true}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/mushroom_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/mushroom_UM_NegativeUTable.txt
blob_ids:
  mushroom_UM_New.txt: "2444d8abb0d8b41e2d8ab66c0f20e27fa2c8b198"
  mushroom_UM_NegativeUTable.txt: "924f36f82cff1892d58ba85ee521509c311b431f"
grid: chosen
min_util_abs: [7000000, 8000000, 9000000, 10000000]
min_cor: [0.4, 0.5]
