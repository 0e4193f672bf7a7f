# In TWU order, as the paper prints it, Kulc pruning loses results.
_target_: coium.paper.coium_as_printed
title: CoIUM as printed
role: variant
variant_of: coium
exact: false
