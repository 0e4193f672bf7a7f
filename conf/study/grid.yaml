# @package studies.grid
# Runtime, memory and candidates over each dataset's own minUtil × minCor grid.
algorithms: [coium, coupm, cohui_miner, coium_fast]
timeout: 600
cells:
  - chess
  - mushroom
  - retail
  - t10i4d100k
  - t40i10d100k_slice
  - bmspos_slice
