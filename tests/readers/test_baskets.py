import logging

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
    assert rows("order,item\n1.5,-1\n", input_format="baskets") == ones(["order", "item"], ["1.5", "-1"])
