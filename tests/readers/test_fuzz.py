"""Seeded property tests. COIUM_FUZZ_EXAMPLES sets how many examples each one tries."""

import csv
import gzip
import io
import os
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from decimal import Decimal
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from coium import InputError, InputWarning, read
from coium.readers import INPUT_FORMATS, entries
from coium.readers.sources import delimited, files
from coium.readers.tables import column

EXAMPLES = int(os.environ.get("COIUM_FUZZ_EXAMPLES", "100"))
CASES = Path(__file__).parents[1] / "cases"

# The deadline is there to catch a hang: an example takes a few milliseconds.
seeded = settings(
    max_examples=EXAMPLES,
    derandomize=True,
    database=None,
    deadline=30_000,
    suppress_health_check=list(HealthCheck),
)

labels = st.one_of(
    st.sampled_from(["007", "7", "na", "1e5", "-1", "#1", "1:2:3", "a,", 'a"b', "=1+1"]),
    st.text(st.characters(categories=["Ll", "Lo", "N", "P", "S"], include_characters=" \t"), max_size=8)
    .map(lambda text: unicodedata.normalize("NFC", text.casefold()).strip())
    .filter(lambda text: text and text != "item" and not text.startswith('="'))
    # These labels rightly give warnings: totals, damaged ids and lists of items.
    .filter(
        lambda text: not re.search(r"total|summe|\.0$|[,;|].|\.$|^[\[{(]|^(nan|null|none|n/a|-|\?)$", text)
    )
    .filter(lambda text: text == " ".join(unicodedata.normalize("NFKC", text).split())),
)
prices = st.integers(0, 10**7).map(lambda cents: Decimal(cents).scaleb(-2))
sales = st.lists(st.tuples(st.integers(0, 5), labels, st.integers(0, 3000), prices), min_size=1, max_size=12)
HEADER = ["Order ID", "Product", "Quantity", "Unit Price"]


def summed(lines):
    orders = {}
    for order, item, utility in lines:
        orders.setdefault(order, Counter())[item] += utility
    return [dict(order) for order in orders.values()]


def worth(lines):
    return summed((order, item, quantity * price) for order, item, quantity, price in lines)


@seeded
@given(
    lines=sales,
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([("", "."), (",", "."), ("'", "."), ("", ","), (".", ","), ("\xa0", ",")]),
    money=st.sampled_from(["{}", "${}", "{} €"]),
    title=st.sampled_from(["", "Sales, week 12\n\n"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_a_written_sales_table_reads_back(
    rows, lines, separator, marks, money, title, quoting, line_end, encoding, pack
):
    local = str.maketrans({",": marks[0], ".": marks[1]})
    text = io.StringIO()
    text.write(title)
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end)
    writer.writerow(HEADER)
    for order, item, quantity, price in lines:
        writer.writerow(
            [order, item, f"{quantity:,}".translate(local), money.format(f"{price:,}".translate(local))]
        )
    assert rows(pack(text.getvalue().encode(encoding))) == worth(lines)


@seeded
@given(lines=sales, form=st.sampled_from(["frame", "parquet", "excel"]))
def test_a_typed_table_reads_back(rows, lines, form):
    lines = [(order, item.replace("=", "≈"), *amounts) for order, item, *amounts in lines]  # not a formula
    frame = pd.DataFrame(lines, columns=HEADER).astype({"Unit Price": float})
    source = frame if form == "frame" else frame.to_parquet() if form == "parquet" else excel(frame)
    assert rows(source) == worth(lines)


@seeded
@given(
    baskets=st.lists(
        st.lists(
            st.tuples(st.integers(0, 30) | st.integers(0, 10**20), st.integers(0, 10**12)),
            min_size=1,
            max_size=6,
        ),
        min_size=1,
        max_size=8,
    ),
    places=st.sampled_from([0, 0, 3]),
    space=st.sampled_from([" ", "  ", "\t"]),
    ending=st.sampled_from(["\n", " \r\n", ":1291191960\n", "\n\n# 1:1:1\n"]),
)
def test_written_spmf_and_baskets_read_back(rows, baskets, places, space, ending):
    baskets = [[(str(item), Decimal(utility).scaleb(-places)) for item, utility in row] for row in baskets]
    fields = [(space.join(item for item, _ in row), [utility for _, utility in row]) for row in baskets]
    text = "".join(
        f"{items}:{sum(values)}:{space.join(map(str, values))}{ending}" for items, values in fields
    )
    assert rows(text) == summed((n, *entry) for n, row in enumerate(baskets) for entry in row)
    plain = rows("\n".join(items for items, _ in fields), input_format="baskets", warns=None)
    assert plain == [dict(Counter(item for item, _ in row)) for row in baskets]


@seeded
@given(
    matrix=st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=1).filter(
        lambda m: any(m[0])
    )
)
def test_a_written_matrix_reads_back(rows, matrix):
    frame = pd.DataFrame(matrix, columns=list("abc"))
    expected = [{item: count for item, count in zip("abc", row, strict=True) if count} for row in matrix]
    assert rows(frame, input_format="matrix") == rows(frame.to_csv(), input_format="matrix") == expected


def outcome(data):
    """All that a reader of the data gets to see."""
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        try:
            result = read(io.BytesIO(data)).fingerprint
        except InputError as error:
            result = str(error)
    return result, [str(warning.message) for warning in issued]


ODD_LINES = [
    *(
        "",
        " ,,, ",
        ",,,note",
        "3,,1,",
        "3,tea,-1,",
        "order,item,qty,note",
        "3,thé,1,",
        "Total,,9,",
        "3,tea,1",
    ),
    *(
        '3,"a,\nb",1,',
        '3,tea,1,"x\n\n4,jam,1,\n"',
        '3,12" pan,1,',
        '3, "a,b",1,',
        '3, "jam",1,',
        '3,"a ""b""",1,',
    ),
    *("3,tea,x,", "3,tea,1,,", "3,tea,1,a,b", '3,"tea,1,'),
]


@seeded
@given(
    lines=st.lists(st.sampled_from(["1,tea,2,", '2,"jam",1,a'] * 8 + ODD_LINES), max_size=30),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    chunk=st.integers(7, 90),
)
def test_arrow_and_small_blocks_change_neither_result_nor_message(lines, line_end, encoding, chunk):
    top = ["order,item,qty,note", *["1,tea,1,x"] * 200]
    data = line_end.join([*top, *lines]).encode(encoding)
    whole = outcome(data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "FIRST_CHUNK_BYTES", len(line_end.join(top).encode(encoding)))
        patch.setattr(files, "CHUNK_BYTES", chunk)
        patch.setattr(column, "_MANY_ROWS", 0)
        patch.setattr(entries, "_SORTED_AT_ONCE", 3)
        patch.setattr(delimited, "_ARROW_BYTES", 0)
        assert outcome(data) == whole


@seeded
@given(
    lines=st.lists(
        st.tuples(*map(st.sampled_from, ("1234", "ab", [1, 2, 3, -1, -2, -4], [2, 5], ["", "Ann", "Bo"]))),
        max_size=14,
    )
)
def test_netting_equals_cancelling_unit_by_unit(rows, lines):
    lines = [("0", "z", 1, 1, ""), *lines]
    units = []
    for order, item, quantity, price, customer in lines:
        units += [(order, item, price, customer)] * quantity
        for _ in range(-quantity):
            own = [at for at, unit in enumerate(units) if unit[:2] == (order, item)]
            own = own or [
                at for at, unit in enumerate(units) if customer and unit[1:] == (item, price, customer)
            ]
            if own:
                del units[own[-1]]
    frame = pd.DataFrame(lines, columns=["order", "item", "qty", "price", "customer"])
    found = rows(frame, quantity="qty", price="price", returns="net", warns=None)
    expected = summed(unit[:3] for unit in units)
    assert sorted(sorted(row.items()) for row in found) == sorted(sorted(row.items()) for row in expected)


def excel(frame):
    buffer = io.BytesIO()
    frame.to_excel(buffer, index=False)
    return buffer.getvalue()


def repacked(data, change=lambda name, content: content):
    """A zip archive without its dates, which would differ from run to run."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            if name != "docProps/core.xml":
                new.writestr(zipfile.ZipInfo(name), change(name, old.read(name)))
    return buffer.getvalue()


@cache
def samples():
    frame = pd.DataFrame([[1, "tea", 2, 1.5], [1, "jam", 1, 2.25], [2, "tea", 1, 1.5]], columns=HEADER)
    return {
        "spmf": (CASES / "running_example.txt").read_bytes(),
        "untidy": (CASES / "untidy.txt").read_bytes(),
        "export": (CASES / "spreadsheet_export.csv").read_bytes(),
        "sales": frame.to_csv(index=False, lineterminator="\n").encode(),
        "utf-16": frame.to_csv(sep="\t", lineterminator="\n").encode("utf-16"),
        "baskets": b"1 2 3\n2 3\n4\n",
        "words": b'tea,"jam, red"\ntea\njam,tea,milk\n',
        "matrix": b"order,tea,jam\n1,2,0\n2,0,1\n3,True,\n",
        "margins": b"id,Item 1,Item 2\n1,tea,jam=2\n2,jam,nan\n3,tea,jam\n",
        "lists": b"order,items\n1,\"['tea', 'jam']\"\n2,['tea']\n",
        "pami": b"1:rye bread\tjam:3:1\t2\n2:jam:2:2\n",
        "profits": b"item,profit\ntea,1.5\njam,2\n",
        "gzip": gzip.compress(b"1 2:3:1 2\n", mtime=0),
        "parquet": frame.to_parquet(),
        "excel": repacked(excel(frame)),
    }


PIECES = [
    *(bytes([byte]) for byte in b'\0\n\r\t ,;:."-#@=|0e\xff\xe9'),
    *(b"1e999", b"9" * 30, b"nan", b"\xef\xbb\xbf", b"@ITEM=", b"sep=", b"order", b"price", b"Total"),
]
edits = st.lists(
    st.tuples(
        st.integers(0, 10**6),
        st.sampled_from([0, 0, 1, 1, 3, 20, 10**6]),
        st.sampled_from([b"", *PIECES]) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=5,
)
options = st.sampled_from(
    [
        *[{}] * 8,
        *({"input_format": name} for name in INPUT_FORMATS),
        {"transaction": "order"},
        {"names": "product"},
        {"separator": " "},
        {"separator": ":"},
        {"decimal": ","},
        {"encoding": "utf-16"},
        {"places": 0},
        {"losses": True},
        {"returns": "net"},
        {"item_separator": "a"},
        {"discount": "unit price"},
        {"transaction": ["order id", "quantity"]},
        {"profits": {"tea": 1, "jam": 2}},
    ]
)


def mutated(data, edits):
    for position, removed, inserted in edits:
        start = position % (len(data) + 1)
        data = data[:start] + inserted + data[start + removed :]
    return data


def check_database_or_clear_error(source, **options):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            db = read(source, **options)
    except InputError as error:
        message = str(error)
    else:
        assert len(set(db.labels)) == len(db.labels) > 0
        assert all(db.labels)
        assert db.supports.all()
        return
    assert message.startswith(("the stream", "the profit"))
    assert message.isprintable()


@pytest.mark.parametrize("name", [name for name in samples() if name != "profits"])
@seeded
@given(edits=edits, options=options)
def test_mutated_input_gives_a_database_or_a_clear_error(name, edits, options):
    check_database_or_clear_error(io.BytesIO(mutated(samples()[name], edits)), **options)


@seeded
@given(edits=edits, part=st.sampled_from(["sheet1.xml", "workbook.xml", "sharedStrings.xml", "styles.xml"]))
def test_a_workbook_mutated_inside_gives_a_database_or_a_clear_error(edits, part):
    data = repacked(samples()["excel"], lambda name, xml: mutated(xml, edits) if name.endswith(part) else xml)
    check_database_or_clear_error(io.BytesIO(data))


@seeded
@given(edits=edits)
def test_mutated_profits_give_a_database_or_a_clear_error(edits):
    profits = io.BytesIO(mutated(samples()["profits"], edits))
    check_database_or_clear_error(io.BytesIO(samples()["sales"]), profits=profits)
