"""`read`: turn a file or a table into a `Database`. docs/input-formats.md gives the rules."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any

from coium.database import Database
from coium.readers.dispatch import read_database
from coium.readers.lookups import read_profits
from coium.readers.options import DEFAULT_PLACES, INPUT_FORMATS, Options

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["DEFAULT_PLACES", "INPUT_FORMATS", "read", "read_profits"]


def read(
    source: str | os.PathLike[str] | IO[Any] | pd.DataFrame,
    *,
    transaction: str | None = None,
    item: str | None = None,
    utility: str | None = None,
    quantity: str | None = None,
    price: str | None = None,
    profits: str | os.PathLike[str] | IO[Any] | pd.DataFrame | pd.Series | Mapping[Any, Any] | None = None,
    names: str | None = None,
    input_format: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    places: int | None = None,
    losses: bool = False,
) -> Database:
    """Read an SPMF utility file, plain baskets, a sales table or a matrix.

    What is left out is worked out from the content; where that leaves doubt, `InputError` names the option
    that settles it. Dropped rows are reported as an `InputWarning`, and choices to the "coium" logger.

    Args:
        source: A path, "-" for standard input, an open file or a DataFrame. Files are text, Excel (.xlsx)
            or Parquet, and may be packed with gzip, zip, bzip2 or xz.
        transaction: The column that says which order a row belongs to.
        item: The column that identifies the product.
        utility: The column with the worth of a whole row.
        quantity: The column with the number of units; utility is that times `price` or `profits`.
        price: The column with the worth of one unit.
        profits: The worth of one unit of each item: a table of item and profit, or a mapping.
        names: The column with descriptions to show in place of item codes.
        input_format: "spmf", "baskets", "pairs", "sales" or "matrix".
        sheet: The Excel sheet, by name or by number from 1.
        encoding: The encoding of a text file that has no byte-order mark, such as "cp1250".
        separator: The character between cells, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        places: The most decimal places that a utility keeps; 9 by default.
        losses: Keep negative utilities, which are otherwise refused.

    >>> import io
    >>> read(io.StringIO("order,item,quantity,price\\n1,tea,2,1.50\\n1,cake,1,4\\n2,tea,1,1.50"))
    <Database (transactions: 2, items: 2, total utility: 8.5)>
    """
    options = Options(
        transaction=transaction,
        item=item,
        utility=utility,
        quantity=quantity,
        price=price,
        profits=profits,
        names=names,
        input_format=input_format,
        sheet=sheet,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        places=DEFAULT_PLACES if places is None else places,
        losses=losses,
    )
    return read_database(source, options)
