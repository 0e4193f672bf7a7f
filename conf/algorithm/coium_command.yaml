# `coium mine` as an external program, so that a whole command can be compared with a whole command.
title: coium mine
role: fast
command: [
  "{python}", -P, -m, coium, mine, "{input}", --input-format, spmf, "{mining_flags}", --min-cor, "{min_cor}",
  --threads, 1, --format, spmf, --output, "{output}",
]
warm_up: true
