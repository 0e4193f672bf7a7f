# Generated data of the size of T40I10D100K. It is not that dataset.
title: T40I10D100K stand-in
kind: dense
generator: {model: sparse, transactions: 100000, items: 942, mean_length: 40.7, patterns: 2000, pattern_length: 10, skew: 0.3, seed: 1}
fingerprint: "98a7f8e02df7f66cffe746214fa96014c1f75302ad5c191c18635241e6c3b82a"
utility_seed: 1
grid: chosen
min_util_abs: [1900000, 1950000, 2000000, 2050000, 2100000, 2150000]
min_cor: [0.3, 0.4]
