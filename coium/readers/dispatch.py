"""Send a source to the reader for its format."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from coium.database import Database
from coium.errors import InputError
from coium.readers.formats.baskets import read_basket_rows, read_basket_table, read_baskets
from coium.readers.formats.detection import is_spmf, is_table, refuse_documents
from coium.readers.formats.matrix import is_matrix, read_matrix
from coium.readers.formats.pairs import read_pairs
from coium.readers.formats.sales import checks, read_sales
from coium.readers.formats.spmf import read_spmf
from coium.readers.options import Options
from coium.readers.sources import delimited
from coium.readers.sources.comments import split_comments
from coium.readers.sources.decoding import Text, decode
from coium.readers.sources.files import is_pandas, load
from coium.readers.sources.rows import Sheet
from coium.readers.sources.workbooks import open_sheet
from coium.readers.tables.headers import find_header
from coium.readers.tables.table import Table


def read_database(given: Any, options: Options) -> Database:
    # pandas takes longer to import than most files take to read, so it waits until it is needed.
    if is_pandas(given, "DataFrame"):
        from coium.readers.sources.typed import frame_table

        return _read_table(frame_table(given), options)
    source = load(given)
    if source.kind == "excel":
        sheet = open_sheet(source, options.sheet, options.columns.values())
        return (
            _read_sheet(sheet, options) if _has_header(sheet, options) else read_basket_rows(sheet, options)
        )
    if options.sheet is not None:
        raise InputError(f"{source.name}: not an Excel workbook, so --sheet does not apply")
    if source.kind == "parquet":
        from coium.readers.sources.typed import parquet_table

        return _read_table(parquet_table(source), options)
    text = decode(source, options.encoding)
    del source
    return _read_text(text, options)


def _read_text(text: Text, options: Options) -> Database:
    if options.input_format is None:
        refuse_documents(text)
    if options.input_format == "spmf" or (
        options.input_format is None and is_spmf(text, options.columns.values())
    ):
        return read_spmf(text, options)
    if options.input_format == "pairs":
        return read_pairs(text, options)
    text, declared = delimited.without_declaration(text)
    options = replace(options, separator=options.separator or declared)
    if options.input_format != "baskets":
        separator = options.separator or delimited.find_separator(text, options.columns.values())
        sheet = delimited.split(split_comments(text)[0] if separator == " " else text, separator)
        if _has_header(sheet, options):
            return _read_sheet(sheet, options)
    return read_baskets(text, options)


def _has_header(sheet: Sheet, options: Options) -> bool:
    if options.input_format:
        return options.input_format != "baskets"
    return bool(options.columns) or is_table(sheet)


def _read_sheet(sheet: Sheet, options: Options) -> Database:
    if not sheet.sample:
        raise InputError(f"{sheet.name}: holds no transactions")
    table = sheet.table(find_header(sheet.sample, options.columns.values()))
    db = _read_table(table, options)
    checks.warn_of_missing_header(table, options)
    return db


def _read_table(table: Table, options: Options) -> Database:
    if options.input_format in ("spmf", "pairs"):
        raise InputError(f"{table.name}: a table, which is not --input-format {options.input_format}")
    if options.input_format == "baskets":
        return read_basket_table(table, options)
    if options.input_format == "matrix" or (options.input_format is None and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_sales(table, options)
