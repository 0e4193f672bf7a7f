# DPHIM (dbc-utokyoiis/dphim on GitHub): its EFIM in C++ on one thread, run as an external program.
# The environment variable DPHIM names its binary.
title: DPHIM
role: peer
command: ["${oc.env:DPHIM,dphim}", -a, efim, -s, sp, -t, 1, -i, "{input}", -o, "{output}", -m, "{min_util_abs}"]
runtime_pattern: 'Total time ~: (\d+) ms'
# Its first phase both reads the file and adds up each item's TWU. Leaving that out favours DPHIM.
search_pattern: '^ *(?:Build|Search): +(\d+) ms'
runtime_unit: ms
candidates_pattern: 'Candidate count: (\d+)'
