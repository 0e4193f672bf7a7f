# FHN from SPMF, for data with losses; see spmf_efim.yaml.
# It assumes that an item gains in all of its transactions or loses in all of them.
title: SPMF FHN
role: peer
command: [java, -jar, "{spmf_jar}", run, FHN, "{input}", "{output}", "{min_util_abs}"]
losses: true
runtime_pattern: 'Total time ~:? (\d+) ms'
runtime_unit: ms
max_total_utility: 2147483647
