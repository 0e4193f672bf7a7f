# @package studies.ablation
# Each of the paper's strategies, and each addition of coium_fast, switched off in turn.
algorithms: [coium, coium_fast]
switch_off:
  coium: [twu_pruning, lu_pruning, su_pruning, kulc_pruning]
  coium_fast: [kulc_filter, kulc_budget, early_exit, merge_rows, narrow_rows, subset_sums]
timeout: 20
min_util_at: [-1]  # on another dataset: its highest minUtil and its lowest minCor
min_cor_at: [0]
# A cell is chosen for the switches named beside it.
cells:
  - {dataset: chess, min_util_abs: [582300], min_cor: [0.2]}  # su_pruning, merge_rows
  - {dataset: chess, min_util_abs: [450000], min_cor: [0.2], algorithms: [coium_fast]}  # narrow_rows, subset_sums
  - {dataset: mushroom, min_util_abs: [152440], min_cor: [0.5]}  # kulc_pruning
  - {dataset: t40i10d100k_slice, min_util_abs: [35000], min_cor: [0.3], algorithms: [coium]}  # lu_pruning
  - {dataset: retail, min_util_abs: [50000], min_cor: [0.6], algorithms: [coium]}  # twu_pruning, a little
  - {dataset: retail, min_util_abs: [21], min_cor: [0.6], algorithms: [coium_fast]}  # early_exit
  - {dataset: retail, min_util_abs: [1000], min_cor: [0.2], algorithms: [coium_fast]}  # kulc_budget, kulc_filter
