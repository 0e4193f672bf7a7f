_target_: coium.fast.coium_fast
title: coium_fast
role: fast
options:
  threads: 1
