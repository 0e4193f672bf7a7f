# @package studies.ablation
# Each of the paper's strategies, and each addition of coium_fast, switched off in turn.
algorithms: [coium, coium_fast]
switch_off:
  coium: [twu_pruning, lu_pruning, su_pruning, kulc_pruning]
  coium_fast: [kulc_filter, kulc_budget, merge_rows, narrow_rows]
timeout: 20
min_util_at: [-1]  # on another dataset: its highest minUtil and its lowest minCor
min_cor_at: [0]
cells:
  - {dataset: chess, min_util_abs: [582300], min_cor: [0.2]}
  - {dataset: mushroom, min_util_abs: [23058], min_cor: [0.5]}
  - {dataset: retail, min_util_abs: [6926], min_cor: [0.6]}
  - {dataset: retail, min_util_abs: [1000], min_cor: [0.2], algorithms: [coium_fast]}
