"""pandas DataFrames, and Parquet files by way of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from coium.errors import InputError
from coium.readers import limits
from coium.readers.messages import quoted
from coium.readers.sources.files import Source
from coium.readers.tables.column import Column
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import Field
from coium.readers.tables.table import Table, as_field


def frame_table(frame: pd.DataFrame, name: str = "the DataFrame") -> Table:
    """Named levels of the index count as columns, since grouping and pivoting put keys there."""
    levels = [level for level in frame.index.names if level is not None and level not in frame.columns]
    header = [as_label(as_field(label)) for label in (*levels, *_flat(frame.columns))]

    def series(at: int) -> pd.Series:
        if at < len(levels):
            return pd.Series(frame.index.get_level_values(frame.index.names.index(levels[at])))
        return frame.iloc[:, at - len(levels)]

    def columns(wanted: Sequence[int]) -> Iterator[Column[Field]]:
        return (_column(name, header[at], series(at)) for at in wanted)

    sampled = (series(at).iloc[: limits.SAMPLE_ROWS] for at in range(len(header)))
    sample = list(zip(*(_sample(cells) for cells in sampled), strict=True))
    return Table(name, header, sample, columns, partial(_place, name, frame.index), index_columns=len(levels))


def parquet_table(source: Source) -> Table:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            f"{source.name}: reading Parquet needs pyarrow: pip install 'coium[parquet]'"
        ) from None
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(source.data))
        stated = file.metadata
        size = sum(stated.row_group(group).total_byte_size for group in range(stated.num_row_groups))
        # A run of equal values takes no room in the file, but does once it is read.
        too_large = max(size, stated.num_rows * max(stated.num_columns, 8)) > limits.MAX_BYTES
        if not too_large:
            table = file.read()
            table.validate(full=True)
            frame = table.to_pandas(integer_object_nulls=True)
    except MemoryError:
        raise
    except Exception as error:  # the pandas metadata in a file can fail in any way
        raise InputError(f"{source.name}: the Parquet file is damaged ({quoted(error)})") from None
    if too_large:
        raise InputError(
            f"{source.name}: larger than the limit of {limits.MAX_BYTES // limits.MIB:,} MiB, unpacked"
        )
    return frame_table(frame, source.name)


def _flat(columns: pd.Index) -> list[object]:
    """Pivoting leaves labels such as ("quantity", "tea"), in which only the last part varies."""
    if isinstance(columns, pd.MultiIndex):
        if len({label[:-1] for label in columns}) == 1:
            return [label[-1] for label in columns]
        return [" ".join(map(str, label)) for label in columns]
    return list(columns)


def _place(name: str, index: pd.Index, row: int) -> str:
    return f"{name}, row {row + 1} (index {quoted(index[row])})"


def _sample(series: pd.Series) -> list[Field]:
    try:
        column = _column("", "", series)
    except InputError:  # a column of lists matters only if it is used
        return [str(value) for value in series]
    return [column.values[position] for position in column.positions.tolist()]


def _column(name: str, header: str, series: pd.Series) -> Column[Field]:
    try:
        positions, distinct = pd.factorize(series)
    except (TypeError, NotImplementedError):
        raise InputError(
            f"{name}: column {quoted(header)} holds lists or other containers; "
            "give each value a row, as DataFrame.explode does"
        ) from None
    values = [as_field(value) for value in np.asarray(distinct)]
    if (positions < 0).any():
        positions = np.where(positions < 0, len(values), positions)
        values.append("")
    return Column(values, positions.astype(np.int64, copy=False))
