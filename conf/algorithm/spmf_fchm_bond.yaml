# FCHM from SPMF, with minCor applied to the bond; see spmf_efim.yaml.
title: SPMF FCHM_bond
role: peer
command: [java, -jar, "{spmf_jar}", run, FCHM_bond, "{input}", "{output}", "{min_util_abs}", "{min_cor}"]
solves: {measure: bond}
runtime_pattern: 'Total time ~:? (\d+) ms'
runtime_unit: ms
max_total_utility: 2147483647
