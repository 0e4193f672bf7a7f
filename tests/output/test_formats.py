"""Write results, read them back by the documented rules, and compare with the definition."""

import csv
import io
import json
import random
import re
import unicodedata
from dataclasses import replace
from decimal import Decimal

import pytest
from oracle import every_itemset, random_transactions

from coium import Database, InputError, Patterns, mine
from coium.output import formats, writers

FORMATS = ["csv", "jsonl", "spmf"]
FRAGMENTS = [
    *"aZ07 ,;\t\n\r|\\\"'=+-@#%$é茶🍰＝\x00\x1b\x7f\x9b\u2028\u202e\ud800",
    *("\\u0041", "u", " #UTIL: 9", "=1+1", "\x1b[2J", "long" * 30),
]


def unescaped(text):
    return re.sub(
        r"\\u([0-9a-f]{4})|\\(.)", lambda found: found[2] or chr(int(found[1], 16)), text, flags=re.DOTALL
    )


def read_csv(text):
    header, *rows = csv.reader(io.StringIO(text, newline=""), strict=True)
    assert header == ["itemset", "length", "utility", "support", "kulc"]
    for itemset, length, utility, support, kulc in rows:
        labels = re.findall(r"(?:\\.|[^\\|])+", itemset, flags=re.DOTALL)
        assert len(labels) == int(length)
        yield tuple(map(unescaped, labels)), Decimal(utility), int(support), float(kulc)


def read_jsonl(text):
    for line in text.splitlines():
        row = json.loads(line, parse_float=Decimal)
        assert list(row) == ["itemset", "length", "utility", "support", "kulc"]
        assert len(row["itemset"]) == row["length"]
        yield tuple(row["itemset"]), row["utility"], row["support"], float(row["kulc"])


def read_spmf(text):
    for line in text.splitlines():
        items, utility, support, kulc = re.fullmatch(
            r"([^#%@][^#]*) #UTIL: (\S+) #SUP: (\d+) #KULC: (\S+)", line
        ).groups()
        yield tuple(map(unescaped, items.split())), Decimal(utility), int(support), float(kulc)


READERS = {"csv": read_csv, "jsonl": read_jsonl, "spmf": read_spmf}


def awkward_names(rng, count):
    names = set()
    while len(names) < count:
        names.add("".join(rng.choices(FRAGMENTS, k=rng.randint(1, 4))))
    return tuple(sorted(names))


def written(patterns, format, folder):
    patterns.write(folder / "results", format)
    return (folder / "results").read_bytes().decode("utf-8")


def single(label="a", utility=1, decimals=0):
    db = replace(Database.from_transactions([{label: utility}]), decimals=decimals)
    return Patterns.from_itemsets(db, [([0], utility, 1)])


@pytest.mark.parametrize("format", FORMATS)
def test_what_is_written_reads_back_the_same(format, tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "_BATCH", 7)  # many batches, so that threads could reorder them
    for seed in range(100):
        rng, transactions = random.Random(seed), random_transactions(seed, items=7)
        plain = Database.from_transactions(transactions)
        count, decimals = len(plain.codes), rng.choice([0, 0, 1, 2, 9, 22])
        db = replace(
            plain, codes=awkward_names(rng, count), labels=awkward_names(rng, count), decimals=decimals
        )
        truth = [
            (sorted(map(plain.codes.index, codes)), *measures)
            for codes, measures in every_itemset(transactions).items()
        ]
        truth.sort(key=lambda row: (-row[1], -row[2], len(row[0]), row[0]))
        text = written(Patterns.from_itemsets(db, (row[:3] for row in truth)), format, tmp_path)

        names = db.codes if format == "spmf" else db.labels
        assert list(READERS[format](text)) == [
            (
                tuple(names[item] for item in items),
                Decimal(utility).scaleb(-decimals),
                support,
                pytest.approx(float(kulc), abs=1e-14, rel=0),
            )
            for items, utility, support, kulc in truth
        ], f"seed {seed}"
        assert not [c for c in set(text) - set("\t\n") if unicodedata.category(c) in ("Cc", "Cf", "Zl")]


@pytest.mark.parametrize(
    ("stored", "decimals", "text"),
    [
        (0, 0, "0"),
        (0, 2, "0.00"),
        (5, 3, "0.005"),
        (100, 2, "1.00"),
        (10**18, 0, "1000000000000000000"),
        (2**62 - 1, 2, "46116860184273879.03"),
    ],
)
def test_utilities_print_exactly(stored, decimals, text, tmp_path):
    assert written(single("a", stored, decimals), "csv", tmp_path).splitlines()[1] == f"a,1,{text},1,1.0"


def test_a_kulc_that_ties_the_threshold_is_not_reported_below_it(command, cases):
    rows = command("mine", cases / "kulc_tie.txt", "--min-util-abs", 1, "--min-cor", 0.2).rows
    assert min(row["kulc"] for row in rows) == "0.2"


@pytest.mark.parametrize("label", ["=1+1", "+1", "-1", "@SUM(1)", " =1", "\t=1", "＝1", '=A1,"x"'])
def test_no_csv_cell_starts_a_formula(label, tmp_path):
    cell = list(csv.reader(io.StringIO(written(single(label), "csv", tmp_path))))[1][0]
    assert cell == f"\\{label}"


@pytest.mark.parametrize("separator", ";\t")
def test_a_spreadsheet_that_splits_at_another_separator_finds_no_formula(separator, tmp_path):
    text = written(single(f"a{separator}=1+1"), "csv", tmp_path)
    assert [len(row) for row in csv.reader(io.StringIO(text), delimiter=separator)] == [1, 1]


@pytest.mark.parametrize(
    ("name", "start"), [("r.csv", "itemset,"), ("r.txt", "itemset,"), ("r.JSONL", "{"), ("r.spmf", "a #UTIL")]
)
def test_the_suffix_picks_the_format(name, start, tmp_path):
    single().write(tmp_path / name)
    assert (tmp_path / name).read_text().startswith(start)


@pytest.mark.parametrize(("name", "format"), [("r.xlsx", None), ("r.csv.gz", None), ("r.csv", "xml")])
def test_a_format_that_is_not_written_is_refused(name, format, tmp_path):
    with pytest.raises(InputError, match="jsonl"):
        single().write(tmp_path / name, format)
    assert not list(tmp_path.iterdir())


def test_a_stream_that_takes_a_few_bytes_at_a_time_gets_them_all(tmp_path):
    class Trickle(io.BytesIO):
        def write(self, data):
            return super().write(data[:3])

    stream = Trickle()
    found = single()
    writers.write(found.db, found._ranked, stream, formats.FORMATS["csv"])
    assert stream.getvalue() == b"itemset,length,utility,support,kulc\na,1,1,1,1.0\n"


@pytest.mark.parametrize("decimals", [0, 1, 7, 8, 9, 16, 17, 18, 19, 30])
def test_numbers_of_every_size_are_written_in_full(decimals, tmp_path):
    rng = random.Random(decimals)
    utilities = {10**power + step for power in range(19) for step in (-1, 0)}
    utilities = sorted(utilities | {rng.getrandbits(bits) for bits in range(1, 63)} | {2**62 - 1})[::-1]
    db = replace(single().db, decimals=decimals)
    Patterns.from_itemsets(db, [([0], utility, 1) for utility in utilities]).write(tmp_path / "r.csv")
    written = [line.split(",")[2] for line in (tmp_path / "r.csv").read_text().splitlines()[1:]]
    assert written == [f"{Decimal(f'{utility}e-{decimals}'):f}" for utility in utilities]


@pytest.mark.parametrize(
    ("measure", "value"), [("bond", "0.2"), ("all-confidence", "0.25"), ("cosine", "0.35355339059327")]
)
def test_another_measure_adds_a_last_column(measure, value, tmp_path):
    """a and b are together once; a is in two transactions and b in four, and five hold either."""
    db = Database.from_transactions([{"a": 1, "b": 1}, {"a": 1}, {"b": 1}, {"b": 1}, {"b": 1}])
    found = mine(db, min_util=0, min_length=2, measure=measure)
    expected = {
        "csv": f"itemset,length,utility,support,kulc,{measure}\na|b,2,2,1,0.375,{value}\n",
        "jsonl": '{"itemset":["a","b"],"length":2,"utility":2,"support":1,"kulc":0.375,'
        f'"{measure}":{value}}}\n',
        "spmf": f"a b #UTIL: 2 #SUP: 1 #KULC: 0.375 #{measure.upper()}: {value}\n",
    }
    for format, text in expected.items():
        found.write(tmp_path / "r", format)
        assert (tmp_path / "r").read_text() == text
