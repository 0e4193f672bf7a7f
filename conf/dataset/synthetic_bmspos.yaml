# Generated data of the size of BMS-POS. It is not that dataset.
title: BMS-POS stand-in
kind: sparse
generator: {model: sparse, transactions: 515366, items: 1700, mean_length: 7, patterns: 20000, pattern_length: 3, skew: 1.0, seed: 1}
fingerprint: "4964dbbb42771afc369d9728a79e5b1a46ac313df132299e6ea2d99a39574ea2"
utility_seed: 1
grid: chosen
min_util_abs: [150000, 250000, 400000, 600000, 900000, 1200000]
min_cor: [0.1, 0.2]
