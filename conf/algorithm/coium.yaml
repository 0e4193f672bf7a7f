_target_: coium.paper.coium
title: CoIUM
role: paper
race: tuned
