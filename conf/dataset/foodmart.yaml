# From the SPMF collection (Philippe Fournier-Viger). Not in the paper.
title: Foodmart
kind: sparse
file: foodmart.txt
urls:  # untested
  - https://www.philippe-fournier-viger.com/spmf/publicdatasets/foodmart.txt
  - https://www.philippe-fournier-viger.com/spmf/datasets/foodmart.txt
fingerprint: "16e59b22a016ba59767f7fffc127809c09796c7739de5c001f53308f30ff912f"
grid: chosen
min_util_abs: [1000, 3000, 5000, 10000, 20000, 36000]
min_cor: [0.1, 0.2]
