_target_: baselines.coupm.coupm_as_printed
title: CoUPM as printed
role: paper
race: printed
