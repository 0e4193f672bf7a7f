_target_: twu_search.mine
title: TWU search
