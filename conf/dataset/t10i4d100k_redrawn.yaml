# The real baskets and the paper's profit table, with quantities drawn again.
title: T10I4D100K
kind: sparse
paper_dataset: t10i4d100k
utilities: redrawn
file: [T10I4D100K.dat, T10I4D100K.txt]
urls:  # untested
  - https://fimi.uantwerpen.be/data/T10I4D100K.dat
  - https://www.philippe-fournier-viger.com/spmf/publicdatasets/T10I4D100K.txt
  - https://www.philippe-fournier-viger.com/spmf/datasets/T10I4D100K.txt
  - https://raw.githubusercontent.com/NihalJain/Disjunctive-Itemset-Mining/HEAD/datasets/T10I4D100K.dat
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/T10I4D100K_UM_UtilityTable.txt
fingerprint: "cd0cab1e5f328f6787ea3f101d40aceacfe52dadb66449405f9f478ce9980d49"
blob_ids:
  T10I4D100K_UM_UtilityTable.txt: "7aee667eee6b630dd71ed9833e24669cceed5bad"
redraw: {profits: T10I4D100K_UM_UtilityTable.txt, max_quantity: 5}
utility_seed: 1
grid: chosen  # by this project: the paper has no counts to recover it from
min_util: [0.0005, 0.001, 0.002, 0.003, 0.004, 0.005]
min_cor: [0.5, 0.6]
