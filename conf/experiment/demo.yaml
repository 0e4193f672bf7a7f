# @package _global_
# The whole pipeline in small: offline, on synthetic data.
out: results/demo
repeats: 2
studies:
  grid:
    algorithms: [coium_as_printed, coupm_as_printed, cohui_miner_as_printed, coium, coupm, cohui_miner, coium_fast]
    min_util_at: [0, 2, 4]
    min_cor_at: [0]
    cells: [synthetic_dense, synthetic_sparse]
  scalability:
    algorithms: [coium, coupm, cohui_miner, coium_fast]
    fractions: [0.2, 0.6, 1]
    min_util_at: [-2]
    min_cor_at: [-1]
    cells: [synthetic_sparse]
  ablation:
    algorithms: [coium, coium_fast]
    switch_off:
      coium: [twu_pruning, lu_pruning, su_pruning, kulc_pruning]
      coium_fast: [kulc_filter, kulc_budget, early_exit, merge_rows, narrow_rows, subset_sums]
    max_repeats: 1
    min_util_at: [2]
    min_cor_at: [-1]
    cells: [synthetic_dense]
