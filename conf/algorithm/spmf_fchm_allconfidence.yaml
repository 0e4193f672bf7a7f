# FCHM from SPMF, with minCor applied to the all-confidence; see spmf_efim.yaml.
title: SPMF FCHM_allconfidence
role: peer
command: [java, -jar, "{spmf_jar}", run, FCHM_allconfidence, "{input}", "{output}", "{min_util_abs}", "{min_cor}"]
solves: {measure: all-confidence}
runtime_pattern: 'Total time ~:? (\d+) ms'
runtime_unit: ms
max_total_utility: 2147483647
