"""The sizes past which input is refused. docs/input-formats.md states them."""

MIB = 2**20

# Text tables are read a block at a time. Other text, workbooks and piped archives are held in memory whole.
MAX_BYTES = 32_768 * MIB
MAX_HELD_BYTES = 2048 * MIB
MAX_LINE_BYTES = 16 * MIB

# Sales data packs about 10 to 1. A small archive that packs far better is refused long before MAX_BYTES.
MAX_PACKING_RATIO = 200
ANY_RATIO_BYTES = 128 * MIB

# Empty fields can take no room in a file: those that short rows lack, and the gaps in a spreadsheet.
MAX_PADDING_RATIO = 64
ANY_RATIO_PADDING = 5_000_000
MAX_SHEET_AREA = 100_000_000

MAX_NUMBER_LENGTH = 100
MAX_PLACES = 18

# Formats, separators, headers and roles are recognised from this many rows at the top.
SAMPLE_ROWS = 200
