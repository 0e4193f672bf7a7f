import io
import zipfile
from datetime import datetime
from decimal import Decimal as D

import numpy as np
import openpyxl
import pandas as pd
import pytest

from coium import InputError

SALES = [["Order", "Item", "Qty", "Price"], [1, "007", 2, 2.55], [1, "7", 1, 1.234], [2, "NA", 3, 0.1 + 0.2]]
EXPECTED = [{"007": D("5.1"), "7": D("1.234")}, {"NA": D("0.9")}]


def frame():
    return pd.DataFrame(SALES[1:], columns=SALES[0])


def workbook(formats=(), merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
        for cells in merged:
            sheet.merge_cells(cells)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "change",
    [
        lambda sales: sales,
        lambda sales: sales.astype({"Price": "float32", "Order": float}),
        lambda sales: sales.astype("category"),
        lambda sales: sales.astype(object),
        lambda sales: sales.convert_dtypes(),
        lambda sales: sales.convert_dtypes(dtype_backend="pyarrow"),
        lambda sales: sales.astype({"Price": "Float32"}),
        lambda sales: sales.astype({"Price": "float32[pyarrow]"}),
        lambda sales: sales.assign(Price=[D("2.55"), D("1.234"), D("0.30")]),
        lambda sales: sales.assign(Order=pd.to_datetime(["2024-01-01", "2024-01-01", "2024-01-02"])),
        lambda sales: sales.assign(Tags=[["a"], [], ["b", "c"]]),
        lambda sales: sales.set_index(["Order", "Item"]),
        lambda sales: sales.set_axis([5, 5, 3]),
    ],
)
def test_column_types_do_not_change_a_frame_or_its_parquet_file(rows, change):
    sales = change(frame())
    before = sales.copy()
    assert rows(sales) == EXPECTED
    assert rows(sales.to_parquet()) == EXPECTED
    pd.testing.assert_frame_equal(sales, before)


def test_missing_values_are_empty_cells(rows):
    sales = pd.DataFrame({"order": [1, np.nan, 2, 2], "item": [7.0, 8.0, None, 9.0], "amount": [1, 2, 3, 4]})
    assert rows(sales, warns=["dropped 2 of 4 rows"]) == [{"7": 1}, {"9": 4}]


def test_long_ids_survive_beside_missing_ones_in_parquet(rows):
    import pyarrow.parquet

    buffer = io.BytesIO()
    table = pyarrow.table({"order": [1, 1, 1], "item": [2**60, 2**60 + 1, None]})
    pyarrow.parquet.write_table(table, buffer)
    assert rows(buffer.getvalue(), warns=["dropped 1"]) == [{str(2**60): 1, str(2**60 + 1): 1}]


@pytest.mark.parametrize(
    ("sales", "cause"),
    [
        (frame().assign(Price=[1, np.nan, 1]), r"row 2 \(index '1'\): the price is empty"),
        (frame().assign(Price=[1, np.inf, 1]), "the price 'inf' is not a number"),
        (frame().assign(Price=pd.to_timedelta([1, 2, 3], "s")), "is not a number"),
        (frame().iloc[:0], "holds no transactions"),
        (pd.DataFrame(), "cannot tell which column"),
    ],
)
def test_faults_in_a_frame_name_the_row(rows, sales, cause):
    with pytest.raises(InputError, match=cause):
        rows(sales)


def test_a_workbook_with_a_title_and_a_margin(rows):
    lines = [["Week 12", datetime(2024, 3, 1)], [], *([None, *line] for line in SALES)]
    assert rows(workbook(Empty=[], Sales=lines)) == EXPECTED


def test_a_zero_padded_number_is_the_label_that_excel_shows(rows):
    lines = [SALES[0], [1, 7, 1, 1], [1, 7, 2, 1]]
    assert rows(workbook([("B2", "000")], Sales=lines)) == [{"007": 1, "7": 2}]


def test_the_one_sheet_with_sales_is_picked(rows):
    assert rows(workbook(Prices=[["Item", "Price"], ["a", 1]], Sales=SALES)) == EXPECTED


def test_several_sheets_with_sales_need_the_flag(rows):
    book = workbook(May=SALES[:2], June=SALES)
    with pytest.raises(InputError, match="'May', 'June'; choose one with --sheet"):
        rows(book)
    with pytest.raises(InputError, match="no sheet is called 'July'"):
        rows(book, sheet="July")
    assert rows(book, sheet="june") == rows(book, sheet="2") == EXPECTED


def test_a_fault_in_a_workbook_names_sheet_and_row(rows):
    with pytest.raises(InputError, match="sheet 'Sales', row 6: the price '#DIV/0!' is not a number"):
        rows(workbook(Sales=[*SALES, [], [3, "a", 1, "#DIV/0!"]]))


def test_a_workbook_of_baskets(rows):
    assert rows(workbook(Baskets=[["a", "b", "c"], ["a"]])) == [{"a": 1, "b": 1, "c": 1}, {"a": 1}]


def test_a_merged_cell_fills_its_rows_but_not_its_columns(rows):
    lines = [["Week 12"], SALES[0], SALES[1], [None, *SALES[2][1:]], SALES[3]]
    assert rows(workbook(merged=["A1:D1", "A3:A4"], Sales=lines)) == EXPECTED


def test_a_failed_lookup_is_dropped_by_name(rows):
    assert rows(workbook(Sales=[*SALES, [2, "#N/A", 1, 1]]), warns=["1 with #N/A"]) == EXPECTED


def test_a_stray_cell_in_the_far_corner_is_refused(rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(buffer)
    with pytest.raises(InputError, match="stray cells"):
        rows(buffer.getvalue())


def test_an_open_document_spreadsheet(rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    lines = "".join(f"<table:table-row>{''.join(map(cell, line))}</table:table-row>" for line in SALES)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Sales">{lines}</table:table>')
    assert rows(buffer.getvalue()) == EXPECTED


def test_a_column_of_lists_holds_baskets(rows):
    sales = pd.DataFrame({"order": [1, 2], "items": [["a", "it's, b"], ["a"]]})
    assert rows(sales) == rows(sales.to_parquet()) == [{"a": 1, "it's, b": 1}, {"a": 1}]


def test_an_arrow_table_and_a_partitioned_folder(rows, tmp_path):
    import pyarrow

    frame().to_parquet(tmp_path, partition_cols=["Order"])
    assert rows(tmp_path) == rows(pyarrow.table(frame())) == EXPECTED
