# @package studies.peers
# At minCor 0 the problem is plain high-utility mining, which other programs solve too.
algorithms: [coium_fast, spmf_efim]
min_cor: [0]
timeout: 600
min_util_at: [-1]  # on another dataset: its highest minUtil
cells:
  - {dataset: chess, min_util_abs: [508500], algorithms: [coium, coium_fast, spmf_efim]}
  - {dataset: chess, min_util_abs: [350000]}
  - {dataset: mushroom, min_util_abs: [100000]}
  - {dataset: retail, min_util_abs: [20000], algorithms: [coium, coium_fast, spmf_efim]}
