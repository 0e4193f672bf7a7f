# @package studies.peers
# At minCor 0 the problem is plain high-utility mining, which other programs solve too.
algorithms: [coium_fast, coium_command, spmf_efim, spmf_d2hup, spmf_hminer, dphim]
min_cor: [0]
timeout: 60  # only the fastest peer counts, and each job has one that needs far less
min_util_at: [-1]  # on another dataset: its highest minUtil
cells:
  - {dataset: chess, min_util_abs: [508500, 350000]}
  - {dataset: mushroom, min_util_abs: [100000]}
  - {dataset: t40i10d100k_redrawn, min_util: [0.005]}
  - {dataset: retail, min_util_abs: [20000]}
  # The paper's algorithm, where it takes no more than seconds.
  - {dataset: chess, min_util_abs: [508500], algorithms: [coium]}
  - {dataset: retail, min_util_abs: [20000], algorithms: [coium]}

  # For each mining option, SPMF has an algorithm of its own.
  - dataset: mushroom
    options: {top_k: 10000}
    algorithms: [coium_fast, coium_command, spmf_thui]
  - dataset: mushroom
    options: {top_k: 100000}
    algorithms: [coium_fast, coium_command, spmf_thui]
  - dataset: mushroom
    min_util_abs: [100000]
    options: {closed: true}
    algorithms: [coium_fast, coium_command, spmf_efim_closed]
  - dataset: mushroom
    min_util_abs: [50000]
    min_cor: [0.3]
    options: {measure: bond}
    algorithms: [coium_fast, coium_command, spmf_fchm_bond]
  - dataset: mushroom
    min_util_abs: [50000]
    min_cor: [0.3]
    options: {measure: all-confidence}
    algorithms: [coium_fast, coium_command, spmf_fchm_allconfidence]
  - dataset: chess_losses
    min_util_abs: [6500000]
    algorithms: [coium_fast, coium_command, spmf_fhn]
  - dataset: mushroom_losses
    min_util_abs: [7000000]
    algorithms: [coium_fast, coium_command, spmf_fhn]
