# The real baskets and the paper's profit table, with quantities drawn again.
# SPMF numbers the items from 1, and the table from 0.
title: Retail
kind: sparse
paper_dataset: retail
utilities: redrawn
file: retail_utility_spmf.txt
urls:  # untested
  - https://www.philippe-fournier-viger.com/spmf/publicdatasets/retail_utility_spmf.txt
  - https://www.philippe-fournier-viger.com/spmf/datasets/retail_utility_spmf.txt
  - https://raw.githubusercontent.com/idewithasmile/Multi-Level-High-Utility-Itemset-Hiding/HEAD/data/retail_utility_spmf.txt
  - https://raw.githubusercontent.com/LongHaiTown/CHUOPM_-Correlated-High-Utility-Ocupancy-Pattern-Mining/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/retail_UM_UtilityTable.txt
fingerprint: "2f906d16114186553b4745773858ec4aa2b7f412c3a9011572d78dc23f1bf6ee"
blob_ids:
  retail_UM_UtilityTable.txt: "49044da65b32052b18bd6daa313266446e645ab9"
redraw: {profits: retail_UM_UtilityTable.txt, max_quantity: 5, item_shift: -1}
utility_seed: 1
grid: recovered
min_util: [0.000001, 0.000005, 0.00001, 0.00005, 0.0001, 0.0005]
min_cor: [0.6, 0.7]
