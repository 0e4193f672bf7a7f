# From the FIMI repository, made with IBM's Quest generator.
title: T10I4D100K
kind: sparse
paper_dataset: t10i4d100k
file: [T10I4D100K.dat, T10I4D100K.txt]
urls:  # untested
  - https://fimi.uantwerpen.be/data/T10I4D100K.dat
  - https://www.philippe-fournier-viger.com/spmf/publicdatasets/T10I4D100K.txt
  - https://www.philippe-fournier-viger.com/spmf/datasets/T10I4D100K.txt
  - https://raw.githubusercontent.com/NihalJain/Disjunctive-Itemset-Mining/HEAD/datasets/T10I4D100K.dat
fingerprint: "cd0cab1e5f328f6787ea3f101d40aceacfe52dadb66449405f9f478ce9980d49"
utility_seed: 1
grid: chosen
min_util_abs: [40000, 60000, 90000, 130000, 180000, 250000]
min_cor: [0.5, 0.6]
