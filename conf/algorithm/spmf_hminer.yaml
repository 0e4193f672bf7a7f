# HMiner from SPMF; see spmf_efim.yaml.
title: SPMF HMiner
role: peer
command: [java, -jar, "{spmf_jar}", run, HMiner, "{input}", "{output}", "{min_util_abs}"]
runtime_pattern: 'Total time ~:? (\d+) ms'
runtime_unit: ms
max_total_utility: 2147483647
