_target_: baselines.coupm.coupm
title: CoUPM
role: paper
race: tuned
