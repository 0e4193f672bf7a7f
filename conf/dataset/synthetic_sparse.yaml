# Small enough for the demo.
title: Sparse demo
kind: sparse
generator: {model: sparse, transactions: 8000, items: 400, mean_length: 10, patterns: 300, pattern_length: 5, seed: 1}
fingerprint: "49bfa012967ded1cb08e51e3dd83bec647781e0849ed4aae1e6f37990d272c3a"
utility_seed: 1
grid: chosen
min_util_abs: [6000, 9000, 13000, 18000, 26000, 38000]
min_cor: [0.2, 0.4]
