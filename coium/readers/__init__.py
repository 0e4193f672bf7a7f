"""`read`: turn files or tables into a `Database`. docs/input-formats.md gives the rules.

Input passes once through three steps:

    sources/   bytes, workbooks and DataFrames become sheets: rows of fields, with no meaning yet
    tables/    a sheet's header, columns, numbers and labels, and the role of each column
    formats/   the rows become entries (transaction, item, amount), which entries.py assembles
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any

from coium.database import Database
from coium.readers import formats, sources
from coium.readers.entries import assemble
from coium.readers.lookups import read_profits, with_lookups
from coium.readers.options import DEFAULT_PLACES, INPUT_FORMATS, Options

if TYPE_CHECKING:
    import pandas as pd

    _Source = str | os.PathLike[str] | IO[Any] | pd.DataFrame
    _Lookup = _Source | pd.Series | Mapping[Any, Any]

__all__ = ["DEFAULT_PLACES", "INPUT_FORMATS", "read", "read_profits"]


def read(
    source: _Source | Iterable[Any],
    *,
    transaction: str | Sequence[str] | None = None,
    item: str | None = None,
    utility: str | None = None,
    quantity: str | None = None,
    price: str | None = None,
    discount: str | None = None,
    customer: str | None = None,
    profits: _Lookup | None = None,
    names: _Lookup | None = None,
    item_separator: str | None = None,
    losses: bool = False,
    returns: str = "drop",
    input_format: str | None = None,
    sheet: str | Sequence[str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    places: int | None = None,
    progress: bool | None = None,
) -> Database:
    """Read a sales table, an SPMF utility file, baskets, pairs or a matrix.

    What is left out is worked out from the content; where that leaves doubt, `InputError` names the option
    that settles it. Dropped rows are reported as an `InputWarning`, and choices to the "coium" logger.

    Args:
        source: A path, "-" for standard input, an open file or a DataFrame, or a list of those to read as
            one table. Files are text, spreadsheets or Parquet, and may be packed with gzip, zip, bzip2 or
            xz. Or an iterable of baskets, each a collection of items or a mapping from item to utility.
        transaction: The column that says which order a row belongs to, or a list of columns that do together.
        item: The column that identifies the product.
        utility: The column with the worth of a whole row.
        quantity: The column with the number of units; utility is that times `price` or `profits`.
        price: The column with the worth of one unit.
        discount: The column with the share, or the percentage written with %, to take off the row.
        customer: The column that says who bought, for `returns="net"`.
        profits: The worth of one unit of each item: a table of item and profit, or a mapping.
        names: What to show in place of item codes: a column, or else a table or mapping of code and name.
        item_separator: The text between items, where one field holds several.
        losses: Keep negative utilities, which are otherwise refused.
        returns: "drop" leaves returns out, and "net" also cancels the sales that they undo.
        input_format: "sales", "spmf", "baskets", "pairs" or "matrix".
        sheet: The sheet of a workbook, by name or by number from 1, or a list of sheets.
        encoding: The encoding of a text file that has no byte-order mark, such as "cp1250".
        separator: The character between fields, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        places: The most decimal places that a utility keeps; 9 by default.
        progress: Show the progress of a long read on standard error; by default, if that is a terminal.

    >>> import io
    >>> read(io.StringIO("order,item,quantity,price\\n1,tea,2,1.50\\n1,cake,1,4\\n2,tea,1,1.50"))
    <Database (transactions: 2, items: 2, total utility: 8.5)>
    >>> read([["tea", "cake"], {"tea": 2.5}])
    <Database (transactions: 2, items: 2, total utility: 4.5)>
    """
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
    with sources.opened(source, options) as sheets:
        entries = formats.read(sheets, options)
    return assemble(with_lookups(entries, options), options)
