# EFIM from SPMF (Philippe Fournier-Viger, GPL), only ever run as an external program.
# It has no minCor, so it runs where that is 0.
title: SPMF EFIM
role: peer
command: [java, -jar, "{spmf_jar}", run, EFIM, "{input}", "{output}", "{min_util_abs}"]
runtime_pattern: 'Total time ~: (\d+) ms'
runtime_unit: ms
candidates_pattern: 'Candidate count : (\d+)'
max_total_utility: 2147483647  # SPMF adds utilities in 32 bits
