"""Tables whose columns have names and types: DataFrames, Parquet and Arrow."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from coium.database import MAX_ENTRIES
from coium.errors import InputError
from coium.readers.limits import SAMPLE_ROWS
from coium.readers.messages import quoted
from coium.readers.sources.files import File, check_size, printable_name
from coium.readers.tables.column import Column, ColumnBuilder, Locator
from coium.readers.tables.labels import as_field, as_label
from coium.readers.tables.numbers import Field
from coium.readers.tables.sheet import Ragged, Sheet
from coium.readers.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd

_BATCH_ROWS = 1 << 18

# Reads the columns at some positions: all their rows, or at most so many.
_Reader = Callable[[Sequence[int], int | None], list[Column[Field]]]


class TypedSheet(Sheet):
    has_header = True

    def __init__(
        self, name: str, header: Sequence[object], read: _Reader, place: Locator, indexes: int
    ) -> None:
        self.name, self._read, self._place, self._indexes = name, read, place, indexes
        self._header = [as_label(as_field(label)) for label in header]

    @cached_property
    def sample(self) -> list[Sequence[Field]]:
        columns = self._read(range(len(self._header)), SAMPLE_ROWS)
        return [self._header, *zip(*(column.tolist() for column in columns), strict=True)]

    def table(self, named: Collection[str]) -> Table:
        def columns(wanted: Sequence[int]) -> tuple[list[Column[Field]], Locator]:
            return self._read(wanted, None), self._place

        return Table(self.name, self._header, self.sample[1:], columns, index_columns=self._indexes)

    def ragged(self) -> Ragged:
        if not (columns := self._read(range(self._indexes, len(self._header)), None)):
            raise InputError(f"{self.name}: holds no transactions")
        labels, size = Column.joined(column.map(as_label) for column in columns), len(columns[0])
        by_row = labels.take(np.arange(len(labels)).reshape(len(columns), size).T.ravel())
        return Ragged(self.name, np.full(size, len(columns)), by_row, self._place).keeping(by_row.where(bool))


def frame(source: pd.DataFrame) -> TypedSheet:
    """Named levels of the index count as columns, since grouping and pivoting put keys there."""
    name, index = "the DataFrame", source.index
    levels = [level for level in index.names if level is not None and level not in source.columns]

    def read(wanted: Sequence[int], rows: int | None) -> list[Column[Field]]:
        return [
            _from_pandas(
                index.get_level_values(index.names.index(levels[at])).to_series().iloc[:rows]
                if at < len(levels)
                else source.iloc[:rows, at - len(levels)]
            )
            for at in wanted
        ]

    def place(row: int) -> str:
        return f"{name}, row {row + 1} (index {quoted(index[row])})"

    return TypedSheet(name, [*levels, *_flat(source.columns)], read, place, len(levels))


def _flat(columns: pd.Index) -> list[object]:
    """Pivoting leaves labels such as ("quantity", "tea"), in which only the last part varies."""
    if columns.nlevels == 1:
        return list(columns)
    if len({label[:-1] for label in columns}) == 1:
        return [label[-1] for label in columns]
    return [" ".join(map(str, label)) for label in columns]


def _from_pandas(series: pd.Series) -> Column[Field]:
    try:
        positions, distinct = series.factorize()
    except (TypeError, NotImplementedError):  # lists have no hash
        return Column.of(
            "" if is_missing else as_field(value)
            for value, is_missing in zip(series, series.isna(), strict=True)
        )
    values = [as_field(value) for value in np.asarray(distinct)]
    if (positions < 0).any():
        positions = np.where(positions < 0, len(values), positions)
        values.append("")
    return Column(values, positions.astype(np.int32))


def arrow_table(source: Any) -> TypedSheet:
    import pyarrow

    table = pyarrow.table(source)
    return _from_arrow(
        "the table", table.schema, len(table), lambda names: table.select(names).to_batches(_BATCH_ROWS)
    )


def parquet_file(file: File) -> TypedSheet:
    import pyarrow.parquet

    with _damage_reported(file.name):
        parquet = pyarrow.parquet.ParquetFile(file.seekable())
        stated = parquet.metadata
        check_size(
            file.name, sum(stated.row_group(at).total_byte_size for at in range(stated.num_row_groups))
        )
        return _from_arrow(
            file.name,
            parquet.schema_arrow,
            stated.num_rows,
            lambda names: parquet.iter_batches(_BATCH_ROWS, columns=names),
        )


def parquet_folder(path: str | os.PathLike[str]) -> TypedSheet:
    """Parts as Spark and Dask write them. Folders such as `year=2024` add a column."""
    name, folder = printable_name(path), os.path.expanduser(path)
    if os.path.isdir(os.path.join(folder, "_delta_log")):
        raise InputError(
            f"{name}: a Delta table, whose parts include deleted rows; export it as plain Parquet"
        )
    import pyarrow.dataset

    try:
        parts = pyarrow.dataset.dataset(folder, format="parquet", partitioning="hive")
        rows = parts.count_rows()
    except (OSError, pyarrow.ArrowException) as error:
        raise InputError(
            f"{name}: a folder with more than Parquet parts ({quoted(error)}); name its files"
        ) from None
    if not parts.files:
        raise InputError(f"{name}: a folder with no Parquet parts")
    return _from_arrow(name, parts.schema, rows, lambda names: parts.to_batches(columns=names))


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the pandas metadata in a file can fail in any way
        raise InputError(f"{name}: the Parquet file is damaged ({quoted(error)})") from None


def _from_arrow(name: str, schema: Any, size: int, batches: Callable[[list[str]], Any]) -> TypedSheet:
    if size > MAX_ENTRIES:
        raise InputError(f"{name}: has more than the limit of {MAX_ENTRIES:,} rows")
    stored = (schema.pandas_metadata or {}).get("index_columns", [])
    indexes = [column for column in stored if column in schema.names]
    levels = [column for column in indexes if not column.startswith("__index_level_")]
    header = [*levels, *(column for column in schema.names if column not in indexes)]

    def read(wanted: Sequence[int], rows: int | None) -> list[Column[Field]]:
        builders = {header[at]: ColumnBuilder() for at in wanted}
        with _damage_reported(name):
            for batch in filter(len, batches(list(builders))):
                batch = batch.slice(0, rows)
                batch.validate(full=True)
                for column, builder in builders.items():
                    builder.append(_arrow_column(batch[column]))
                if rows is not None and not (rows := rows - len(batch)):
                    break
        return [builders[header[at]].finish() for at in wanted]

    return TypedSheet(name, header, read, lambda row: f"{name}, row {row + 1}", len(levels))


def _arrow_column(array: Any) -> Column[Field]:
    import pyarrow

    if pyarrow.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if pyarrow.types.is_nested(array.type) or pyarrow.types.is_null(array.type):
        return Column.of(map(as_field, array.to_pylist()))
    encoded = array.dictionary_encode(null_encoding="encode")
    distinct = encoded.dictionary
    # Python's floats would show a 32-bit 2.55 as 2.549999952316284.
    values = distinct.to_numpy(False) if pyarrow.types.is_float32(array.type) else distinct.to_pylist()
    return Column(
        list(map(as_field, values)), np.frombuffer(encoded.indices.buffers()[1], np.int32, len(array))
    )
