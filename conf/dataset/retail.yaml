# From the SPMF collection (Philippe Fournier-Viger).
title: Retail
kind: sparse
paper_dataset: retail
file: retail_utility_spmf.txt
urls:  # untested
  - https://www.philippe-fournier-viger.com/spmf/publicdatasets/retail_utility_spmf.txt
  - https://www.philippe-fournier-viger.com/spmf/datasets/retail_utility_spmf.txt
  - https://raw.githubusercontent.com/idewithasmile/Multi-Level-High-Utility-Itemset-Hiding/HEAD/data/retail_utility_spmf.txt
fingerprint: "2f906d16114186553b4745773858ec4aa2b7f412c3a9011572d78dc23f1bf6ee"
grid: fitted
min_util_abs: [21, 74, 147, 697, 1342, 6926]
min_cor: [0.6, 0.7]
