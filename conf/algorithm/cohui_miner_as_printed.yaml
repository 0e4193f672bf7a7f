_target_: baselines.cohui_miner.cohui_miner_as_printed
title: CoHUI-Miner as printed
role: paper
race: printed
