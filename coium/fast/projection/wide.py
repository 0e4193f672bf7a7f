"""*Wide* rows, for any width: lists of (column, running total). Columns list their occurrences."""

from __future__ import annotations

from coium._numba.jit import outlined_step, step
from coium._numba.spans import prefetch, tail
from coium._numba.vectors import as_vector, load, scramble, spread, store
from coium.arrays import Int64s
from coium.fast.projection.layout import (
    COLUMNS,
    FIRST_ROW,
    KEY,
    OWN_FIELDS,
    PREFIX,
    ROWS,
    SIZE,
    SUBTREE,
    SUPPORT,
    UTILITY,
    WEIGHT,
    table_at,
)

ENTRIES = 3  # where the pairs start in a row
STREAM_AHEAD = 512  # words to prefetch by when rows are read in order

# In the table: the words that hold a column's occurrences. Only columns worth visiting have any.
FIRST_OCCURRENCE, END_OCCURRENCE = OWN_FIELDS

# An occurrence is the start of a row and, in its low bits, the number of pairs before the column's own.
POSITION_BITS = 28
POSITION_MASK = (1 << POSITION_BITS) - 1

# A slot of the hash table is the start of a row and some bits of its hash, which spare most looks at the row.
_TAG_BITS = 16
_TAG_MASK = (1 << _TAG_BITS) - 1


@step
def _row_words(rows: int, entries: int) -> int:
    """With room for a row of one entry that is written and not kept."""
    return ENTRIES * (rows + 1) + 2 * (entries + 1)


@step
def words_needed(rows: int, entries: int) -> int:
    """The room for the rows, and for their occurrences or until then the hash table that merges them."""
    return _row_words(rows, entries) + max(entries - rows, rows + 1)  # no row lists its first entry


@step
def empty_slots(projection: Int64s, rows: int, entries: int) -> Int64s:
    """A hash table beyond the place of the rows: its number of slots, and then the slots."""
    slots = tail(projection, projection[FIRST_ROW] + _row_words(rows, entries))
    for slot in range(rows + 1):
        slots[slot] = 0
    slots[0] = rows
    return slots


@step
def column_hash(column: int) -> int:
    """A row's hash is the sum of these, so it is known before the row is in order. Column -1 adds 0."""
    mixed = scramble(column + 1)
    return scramble(mixed ^ mixed >> 32)


@step
def slot_of(hashed: int, slots: Int64s) -> int:
    return 1 + ((hashed >> 32 & 0xFFFFFFFF) * slots[0] >> 32)


@step
def keep_row(projection: Int64s, slots: Int64s, hashed: int, merge: bool) -> None:
    """Take in the row just written past the end, adding it to an equal row if one is found."""
    new = projection[SIZE]
    size = ENTRIES + 2 * projection[new + KEY]
    if merge:
        slot, tag = slot_of(hashed, slots), hashed >> 16 & _TAG_MASK
        old = slots[slot] >> _TAG_BITS
        if slots[slot] & _TAG_MASK == tag and old and _have_same_columns(projection, old, new):
            projection[old + WEIGHT] += projection[new + WEIGHT]
            for at in range(PREFIX, size, 2):  # the prefix, then each running total
                projection[old + at] += projection[new + at]
            return
        slots[slot] = new << _TAG_BITS | tag
    projection[ROWS] += 1
    projection[SIZE] += size


@step
def _have_same_columns(projection: Int64s, a: int, b: int) -> bool:
    if projection[a + KEY] != projection[b + KEY]:
        return False
    at, end = ENTRIES, ENTRIES + 2 * projection[a + KEY]
    while at < end and projection[a + at] == projection[b + at]:
        at += 2
    return at == end


@outlined_step
def fill_table(projection: Int64s, bins: Int64s, min_util: int) -> None:
    """Give every child at once its support, utility and su. END_OCCURRENCE gets its number of occurrences."""
    support, utility, subtree, occurrences = 0, 1, 2, 3
    row = projection[FIRST_ROW]
    for _ in range(projection[ROWS]):
        weight, prefix, before, gains = projection[row + WEIGHT], projection[row + PREFIX], 0, 0
        for position in range(projection[row + KEY]):
            at = row + ENTRIES + 2 * position
            prefetch(projection, at + STREAM_AHEAD)
            column, total = projection[at], projection[at + 1]
            useful = min(position, 1)  # a row with nothing below the column is no use to its child
            worth = prefix + total - before
            sums = as_vector((weight, worth, max(worth + gains, 0), useful))
            store(bins[column], 0, load(bins[column], 0) + sums)
            before, gains = total, gains + max(total - before, 0)
        row += ENTRIES + 2 * projection[row + KEY]

    for column in range(projection[COLUMNS]):
        at = table_at(column)
        projection[at + SUPPORT] = bins[column, support]
        projection[at + UTILITY] = bins[column, utility]
        projection[at + SUBTREE] = bins[column, subtree]
        projection[at + END_OCCURRENCE] = (
            bins[column, occurrences] if bins[column, subtree] >= min_util else 0
        )
        store(bins[column], 0, spread(0))


@outlined_step
def deliver(projection: Int64s, places: Int64s) -> None:
    """Occurrence delivery: list the rows of every child at once. `places` is spare room, by column."""
    end = projection[SIZE]
    for column in range(projection[COLUMNS]):
        at = table_at(column)
        occurrences = projection[at + END_OCCURRENCE]
        projection[at + FIRST_OCCURRENCE], projection[at + END_OCCURRENCE] = end, end + occurrences
        places[column] = end if occurrences else 0
        end += occurrences

    row = projection[FIRST_ROW]
    for _ in range(projection[ROWS] if end > projection[SIZE] else 0):
        for position in range(1, projection[row + KEY]):
            column = projection[row + ENTRIES + 2 * position]
            prefetch(projection, row + 2 * position + STREAM_AHEAD)
            if places[column]:
                prefetch(projection, places[column] + 8)
                projection[places[column]] = row << POSITION_BITS | position
                places[column] += 1
        row += ENTRIES + 2 * projection[row + KEY]
    projection[SIZE] = end
