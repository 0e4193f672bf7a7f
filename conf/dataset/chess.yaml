# From the SPMF collection (Philippe Fournier-Viger).
title: Chess
kind: dense
paper_dataset: chess
file: chess_utility_spmf.txt
urls:  # untested
  - https://www.philippe-fournier-viger.com/spmf/publicdatasets/chess_utility_spmf.txt
  - https://www.philippe-fournier-viger.com/spmf/datasets/chess_utility_spmf.txt
  - https://raw.githubusercontent.com/idewithasmile/Multi-Level-High-Utility-Itemset-Hiding/HEAD/data/chess_utility_spmf.txt
fingerprint: "a9ab9d02986acc109d107e3dde8af85d9c7e807b65f4bac671cfe9d0d23239b5"
grid: fitted
min_util_abs: [508500, 534600, 557600, 582300, 606000, 631400]
min_cor: [0.2, 0.3]
