# Small enough for the demo.
title: Dense demo
kind: dense
generator: {model: dense, transactions: 2000, attributes: 18, values: 4, classes: 3, seed: 1}
utility_seed: 1
grid: chosen
min_util: [0.02, 0.04, 0.08]
min_cor: [0.3, 0.5]
