# Without trying the extensions that cannot occur.
_target_: baselines.cohui_miner.cohui_miner
title: CoHUI-Miner with skip_earlier
role: variant
variant_of: cohui_miner
options:
  skip_earlier: true
