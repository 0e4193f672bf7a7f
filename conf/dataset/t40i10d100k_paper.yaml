# The paper's own quantities and profits.
title: T40I10D100K
kind: dense
paper_dataset: t40i10d100k
utilities: paper
file: T40I10D100K_UM_New.txt
read: {input_format: pairs, profits: T40I10D100K_UM_UtilityTable.txt}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/T40I10D100K_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/T40I10D100K_UM_UtilityTable.txt
blob_ids:
  T40I10D100K_UM_New.txt: "508ec72ccf07fadc534422fa993058d719e00d5d"
  T40I10D100K_UM_UtilityTable.txt: "7aee667eee6b630dd71ed9833e24669cceed5bad"
grid: recovered
min_util: [0.001, 0.003, 0.005, 0.007, 0.009, 0.011]
min_cor: [0.3, 0.4]
