# @package studies.scalability
# The first 20% to 100% of Retail at minCor 0.7. The paper does not give its minUtil, so this one is chosen:
# 0.009% of the utility of the transactions mined, which on the whole of Retail is 1342, a cell of the grid.
algorithms: [coium, coupm, cohui_miner, coium_fast]
fractions: [0.2, 0.4, 0.6, 0.8, 1]
timeout: 600
min_util_at: [-2]  # on another dataset: its second highest minUtil and its highest minCor
min_cor_at: [-1]
cells:
  - {dataset: retail, min_util: [0.00009], min_cor: [0.7]}
