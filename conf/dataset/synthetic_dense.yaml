# Small enough for the demo.
title: Dense demo
kind: dense
generator: {model: dense, transactions: 2000, attributes: 18, values: 4, classes: 3, seed: 1}
fingerprint: "da29021757e0d8434728a4fe28ba9c45b721fc32bed393211be8d97468fcae53"
utility_seed: 1
grid: chosen
min_util_abs: [42000, 50000, 58000, 66000, 74000, 85000]
min_cor: [0.3, 0.5]
