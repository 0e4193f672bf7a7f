_target_: baselines.cohui_miner.cohui_miner
title: CoHUI-Miner
role: paper
race: tuned
