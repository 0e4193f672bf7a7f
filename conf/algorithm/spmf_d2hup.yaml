# D2HUP from SPMF; see spmf_efim.yaml.
title: SPMF D2HUP
role: peer
command: [java, -jar, "{spmf_jar}", run, D2HUP, "{input}", "{output}", "{min_util_abs}"]
runtime_pattern: 'Total time ~:? (\d+) ms'
runtime_unit: ms
max_total_utility: 2147483647
