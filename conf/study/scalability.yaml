# @package studies.scalability
# The first 20% to 100% of Retail at minCor 0.7. The paper does not give its minUtil, so this one is chosen:
# 0.01% of the utility of the transactions mined, which on the whole of Retail is a cell of the grid.
algorithms:
  - coium_as_printed
  - coupm_as_printed
  - cohui_miner_as_printed
  - coium
  - coupm
  - cohui_miner
  - coium_fast
fractions: [0.2, 0.4, 0.6, 0.8, 1]
timeout: 600
min_repeats: 3  # with fewer, the verdict on linearity is too close to call
min_util_at: [-2]  # on another dataset: its second highest minUtil and its highest minCor
min_cor_at: [-1]
cells:
  - {dataset: "${paper_data.retail}", min_util: [0.0001], min_cor: [0.7]}
on_request:
  - {dataset: retail, min_util: [0.00009], min_cor: [0.7]}
