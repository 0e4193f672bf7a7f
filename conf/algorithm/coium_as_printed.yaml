# It loses results: Kulc pruning is unsafe in TWU order, and rounding Kulc loses some ties.
_target_: coium.paper.coium_as_printed
title: CoIUM as printed
role: paper
race: printed
exact: false
