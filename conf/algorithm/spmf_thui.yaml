# THUI from SPMF, for the top k; see spmf_efim.yaml.
title: SPMF THUI
role: peer
command: [java, -jar, "{spmf_jar}", run, THUI, "{input}", "{output}", "{top_k}"]
runtime_pattern: 'Total time ~:? (\d+) ms'
runtime_unit: ms
max_total_utility: 2147483647
