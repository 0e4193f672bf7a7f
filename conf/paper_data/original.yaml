# The paper's own six files.
chess: chess_paper
mushroom: mushroom_paper
retail: retail_paper
t10i4d100k: t10i4d100k_paper
t40i10d100k: t40i10d100k_paper
bmspos: bmspos_paper
