# EFIM-Closed from SPMF; see spmf_efim.yaml.
title: SPMF EFIM-Closed
role: peer
command: [java, -jar, "{spmf_jar}", run, EFIM-Closed, "{input}", "{output}", "{min_util_abs}"]
solves: {closed: true}
runtime_pattern: 'Total time ~:? (\d+) ms'
runtime_unit: ms
max_total_utility: 2147483647
