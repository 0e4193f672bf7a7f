# @package studies.variants
# What the printed item order loses, and how many of CoHUI-Miner's candidates cannot occur.
# Only counts matter. The unaltered algorithms run on the same cells in the grid.
algorithms: [coium_as_printed, cohui_miner_skip_earlier]
max_repeats: 1
memory: false
timeout: 600
min_util_at: [0, 3, -1]
min_cor_at: [0]
cells:
  - ${paper_data.chess}
  - ${paper_data.mushroom}
  - ${paper_data.retail}
  - ${paper_data.t10i4d100k}
  - ${paper_data.t40i10d100k}
  - ${paper_data.bmspos}
  - {dataset: foodmart, min_util_abs: [1000], min_cor: [0.1], algorithms: [coium, coium_as_printed]}
on_request: [chess, mushroom, retail, t10i4d100k, t40i10d100k_slice, bmspos_slice]
