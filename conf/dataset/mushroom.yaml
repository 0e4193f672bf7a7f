# From the SPMF collection (Philippe Fournier-Viger).
title: Mushroom
kind: dense
paper_dataset: mushroom
file: [mushroom_utility_spmf.txt, mushroom_utility_SPMF.txt]
urls:  # untested
  - https://www.philippe-fournier-viger.com/spmf/publicdatasets/mushroom_utility_spmf.txt
  - https://www.philippe-fournier-viger.com/spmf/datasets/mushroom_utility_spmf.txt
  - https://raw.githubusercontent.com/idewithasmile/Multi-Level-High-Utility-Itemset-Hiding/HEAD/data/mushroom_utility_SPMF.txt
fingerprint: "d9d051450edc7550f35fafc39cd2bf8cc5521b84c15da417c09d77def26add93"
grid: fitted
min_util_abs: [863, 1871, 3182, 13241, 23058, 152440]
min_cor: [0.4, 0.5]
