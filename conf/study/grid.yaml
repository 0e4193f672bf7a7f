# @package studies.grid
# Runtime, memory and candidates over each dataset's own minUtil × minCor grid: both races, and coium_fast.
algorithms:
  - coium_as_printed
  - coupm_as_printed
  - cohui_miner_as_printed
  - coium
  - coupm
  - cohui_miner
  - coium_fast
timeout: 600
cells:
  - ${paper_data.chess}
  - ${paper_data.mushroom}
  - ${paper_data.retail}
  - ${paper_data.t10i4d100k}
  - ${paper_data.t40i10d100k}
  - ${paper_data.bmspos}
