# What stands for each of the paper's datasets: its own file where that was at hand, and otherwise
# the real baskets and the paper's profit table with quantities drawn again.
chess: chess_paper
mushroom: mushroom_paper
retail: retail_redrawn
t10i4d100k: t10i4d100k_redrawn
t40i10d100k: t40i10d100k_redrawn
bmspos: bmspos_slice_redrawn
