# The paper's own quantities and profits.
title: T10I4D100K
kind: sparse
paper_dataset: t10i4d100k
utilities: paper
file: T10I4D100K_UM_New.txt
read: {input_format: pairs, profits: T10I4D100K_UM_UtilityTable.txt}
urls:  # untested
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/T10I4D100K_UM_New.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/T10I4D100K_UM_UtilityTable.txt
blob_ids:
  T10I4D100K_UM_New.txt: "6fe9b6d7d1deb2091ddf23c8a6fea23896c81805"
  T10I4D100K_UM_UtilityTable.txt: "7aee667eee6b630dd71ed9833e24669cceed5bad"
grid: chosen  # by this project: the paper has no counts to recover it from
min_util: [0.0005, 0.001, 0.002, 0.003, 0.004, 0.005]
min_cor: [0.5, 0.6]
