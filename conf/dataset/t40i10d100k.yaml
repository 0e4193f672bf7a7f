# From the FIMI repository, made with IBM's Quest generator. Public copies differ, so it is checked by its counts.
title: T40I10D100K
kind: dense
paper_dataset: t40i10d100k
file: [T40I10D100K.dat, T40I10D100K.txt, T40I10D100K.dat.gz]
urls:  # untested
  - https://fimi.uantwerpen.be/data/T40I10D100K.dat
transactions: 100000
items: 942
utility_seed: 1
grid: chosen
min_util: [0.0026, 0.0033, 0.0046, 0.008, 0.02, 0.04]  # about the shares chosen for the slice
min_cor: [0.3, 0.4]
