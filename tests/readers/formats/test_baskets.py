import json
import logging

import numpy as np
import pandas as pd
import pytest

from coium import InputError


def ones(*baskets):
    return [dict.fromkeys(basket, 1) for basket in baskets]


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3\n",
        "1 2 3 \r\n\r\n3\t2 ",
        "1,2,3,\n2,3,\n",
        "1, 2, 3\n2, 3\n",
        "1;2;3\n2;3;\n",
        '# order, item and "more\n1 2 3\n% x\n2 3\n',
        '"1","2","3"\n"2","3"\n',
    ],
)
def test_any_separator_gives_the_same_baskets(rows, text):
    assert rows(text) == ones("123", "23")


def test_a_note_says_that_items_count_as_one(rows, caplog):
    with caplog.at_level(logging.INFO, "coium"):
        assert rows("1 2 1\n") == [{"1": 2, "2": 1}]
    assert "each item counts as 1" in caplog.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('whole milk,"a, b"\njam\n', ones(["whole milk", "a, b"], ["jam"])),
        ("milk,bread\nmilk,eggs\n", ones(["milk", "bread"], ["milk", "eggs"])),
        ("milk,,\nmilk,eggs,jam\neggs,tea,\n", ones(["milk"], ["milk", "eggs", "jam"], ["eggs", "tea"])),
        ("a b\nc\td\n", ones(["a b"], "cd")),
        ("a b\nc d\n", ones("ab", "cd")),
        ("007 7,1\n7\n", ones(["007", "7", "1"], "7")),
        ("0 0\n", [{"0": 2}]),
        ("1,2\n3,4\n", ones("12", "34")),
        ("@ITEM=1=tea, green\n1 2\n", ones(["tea, green", "2"])),
    ],
)
def test_items_may_be_words(rows, text, expected):
    assert rows(text) == expected


def test_a_given_separator_keeps_spaces_within_items(rows):
    assert rows("1 2,3\n3\n", separator=",") == ones(["1 2", "3"], "3")


def test_a_very_long_basket_is_one_transaction(rows):
    items = [f"i{number}" for number in range(40_000)]
    assert rows("# one, long\n" + " ".join(items)) == ones(items)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2\n1 3\n1 2:3:1 2\n", "line 3: '2:3:1' looks like part of an SPMF line"),
        ("2, 10, 2, 20\n1, 10\n", "pass --input-format pairs"),
        ("1 -1 2 -1 -2\n", "line 1: '-1'"),
        ("Week twelve\n1 2 3\n2\n3 4 5 6\n", "line 1: 'Week' looks like a title"),
        ("foo,bar,baz\n1,a,5\n1,b\n2,a,3\n", "The columns are 'foo', 'bar', 'baz'"),
        ("foo,bar\nA1,milk\nA1,jam\n", "The columns are 'foo', 'bar'"),
        ("1,a,2.5\n1,b,3\n2,a,2.5\n", "--input-format"),
        ("0,1,1\n1,0,1\n1,1,0\n", "heads 2 columns"),
        ('{"order": 1}\n', "JSON"),
        ("<!DOCTYPE html>\n<p>Forbidden</p>\n", "HTML"),
    ],
)
def test_other_things_are_not_taken_for_baskets(rows, text, cause):
    with pytest.raises(InputError, match=cause):
        rows(text)


def test_the_format_can_be_forced(rows):
    found = rows("order,item\n1.5,-1\n", input_format="baskets", warns=["looks like a header"])
    assert found == ones(["order", "item"], ["1.5", "-1"])


BASKETS = [["fig", "kale", "oats"], ["kale"], ["oats", "fig"], ["kale", "fig"]]
FRAME = pd.DataFrame([dict(enumerate(basket)) for basket in BASKETS])


def led_by(leads):
    return "".join(",".join([str(lead), *basket]) + "\n" for lead, basket in zip(leads, BASKETS, strict=True))


@pytest.mark.parametrize("options", [{}, {"input_format": "baskets"}], ids=["detected", "named"])
@pytest.mark.parametrize(
    ("source", "warns"),
    [
        (FRAME, []),
        (FRAME.to_csv(index=False), ["header"]),
        ("Week 12\n\n" + FRAME.add_prefix("Item ").to_csv(index=False), ["header, with the title"]),
        (FRAME.to_csv(sep=";"), ["header", "numbers the rows"]),
        (FRAME.to_csv(header=False), ["numbers the rows"]),
        (FRAME.add_prefix("Product ").rename_axis("Order").to_csv(), ["header", "numbers the rows"]),
        (FRAME.add_prefix("V").to_csv(na_rep="NA"), ["header", "'NA' as missing", "numbers the rows"]),
        (FRAME.to_csv(index=False, header=False, na_rep="None"), ["'None' as missing"]),
        (FRAME.to_csv(index=False, header=False, na_rep="0"), ["'0' as missing"]),
        (
            "Day,Item1,Item2,Item3\n" + led_by(["Mon", "Mon", "Tue", "Tue"]),
            ["header", "not headed as an item"],
        ),
        (led_by([3, 1, 2, 2]), ["counts the items"]),
        (led_by(["T9", "T12", "T13", "T40"]), ["holds ids"]),
        (led_by([536365, 536367, 536368, 536400]), ["holds ids"]),
        ("items\nfig,kale,oats\nkale\noats,fig\nkale,fig\n", ["header"]),
        ("\n".join(map(str, BASKETS)), []),
        ("\n".join(map(json.dumps, BASKETS)), []),
        ("\n".join("{" + ",".join(basket) + "}" for basket in BASKETS), []),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_programs_write_around_baskets_is_no_item(rows, source, warns, options):
    assert rows(source, warns=warns, **options) == ones(*BASKETS)


def test_column_numbers_over_padded_numbers_are_a_header(rows):
    assert rows("0,1,2\n7,2,\n1,5,9\n2,,\n", warns=["header"]) == ones("72", "159", "2")


def test_ids_and_counts_before_numbers_are_skipped_once_the_pattern_is_long(rows):
    baskets = [[str(100 + (row + at) % 7) for at in range(1 + row % 3)] for row in range(30)]
    text = "".join(f"{n} {n} {len(basket)} {' '.join(basket)}\n" for n, basket in enumerate(baskets, 1))
    assert rows(text, warns=["numbers the rows", "numbers the rows", "counts the items"]) == ones(*baskets)


def test_a_number_after_a_name_is_a_quantity_only_if_the_name_also_stands_alone(rows):
    assert rows("fig=2,kale\nfig,kale=1.5\nfig\n")[:2] == [{"fig": 2, "kale": 1}, {"fig": 1, "kale": 1.5}]
    assert rows("age=30,sex=1\nage=30\n", warns=["quantity"]) == ones(["age=30", "sex=1"], ["age=30"])


def test_baskets_may_be_python_objects(rows):
    for source in (BASKETS, map(set, BASKETS), pd.Series(BASKETS), tuple(map(np.array, BASKETS))):
        assert rows(source) == ones(*BASKETS)
    assert rows([{"a": 2.5, 7: 1}, [], (7.0, None, 7)]) == [{"a": 2.5, "7": 1}, {}, {"7": 2}]
    assert rows([["a", "a"], {"a": 3}], profits={"a": -2}, losses=True) == [{"a": -4}, {"a": -6}]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([["a"], "bc"], "basket 2: 'bc' is not a collection"),
        ([[("a", 2)]], "basket 1: .* is not an item"),
        (np.eye(2, dtype=bool), "one-hot matrix as a DataFrame"),
        ([{"a": 1}, {"a": "lots"}], "basket 2: the utility 'lots' is not a number"),
        ([{"a": -1}], "--losses"),
        ({"order": [1], "item": ["a"]}, "cannot read a dict"),
        ([], "holds no transactions"),
    ],
)
def test_other_python_objects_are_refused(rows, source, cause):
    with pytest.raises(InputError, match=cause):
        rows(source)
