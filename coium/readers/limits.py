"""The sizes past which input is refused. docs/input-formats.md states them."""

MIB = 2**20

MAX_BYTES = 2048 * MIB
MAX_LINE_BYTES = 16 * MIB

# Sales data packs about 10 to 1. A small archive that packs far better is refused long before MAX_BYTES.
MAX_PACKING_RATIO = 200
ANY_RATIO_BYTES = 128 * MIB

# Empty cells can take no room in a file: those that short rows lack, and the gaps in an Excel row.
MAX_PADDING_RATIO = 64
ANY_RATIO_PADDING = 5_000_000
MAX_EXCEL_GAPS = 100_000_000

MAX_NUMBER_LENGTH = 100
MAX_PLACES = 18

# Formats, separators and headers are recognised from this many lines at the top.
SAMPLE_ROWS = 200
