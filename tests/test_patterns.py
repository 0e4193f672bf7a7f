"""`Patterns` as a sequence and as a DataFrame."""

import pickle
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from coium import Database, InputError, Patterns, patterns
from coium.mining import mine


@pytest.fixture
def found():
    db = Database.from_transactions([{"tea": 300, "cake": 425}, {"tea": 300}])
    return mine(replace(db, decimals=2), min_util=0)


def test_results_are_indexed_and_sliced_like_a_list(found):
    listed = list(found)
    assert (found[0], found[-1]) == (listed[0], listed[-1])
    assert found[0] == (("cake", "tea"), 2, Decimal("7.25"), 1, 0.75)
    for part in (slice(1, None), slice(None, None, -1), slice(5, 9)):
        assert list(found[part]) == listed[part]
    with pytest.raises(IndexError):
        found[3]


def test_a_frame_has_a_row_per_result(found, monkeypatch):
    monkeypatch.setattr(patterns, "_BLOCK_SIZE", 2)
    assert found.to_frame().to_dict("list") == {
        "itemset": [("cake", "tea"), ("tea",), ("cake",)],
        "length": [2, 1, 1],
        "utility": [7.25, 6.0, 4.25],
        "support": [1, 2, 1],
        "kulc": [0.75, 1.0, 1.0],
    }


def test_an_empty_frame_has_the_same_columns_and_types(found):
    assert found[:0].to_frame().dtypes.equals(found.to_frame().dtypes)


def test_a_frame_keeps_whole_utilities_past_the_precision_of_floats():
    frame = mine(Database.from_transactions([{"a": 2**60 + 1}]), min_util=0).to_frame()
    assert frame["utility"].tolist() == [2**60 + 1]


def test_a_frame_filtered_by_min_cor_keeps_the_ties(cases):
    assert mine(cases / "kulc_tie.txt", min_util_abs=1, min_cor=0.2).to_frame()["kulc"].min() == 0.2


@pytest.mark.parametrize(
    "itemset",
    [
        ([0], 7.5, 1),
        ([0], 7, 1.5),
        ([0.5], 7, 1),
        ([0], float("nan"), 1),
        ([0], "7", 1),
        ([0], Decimal("7.25"), 1),
    ],
)
def test_numbers_that_are_not_whole_are_refused_and_not_cut(found, itemset):
    with pytest.raises(InputError, match="whole numbers"):
        Patterns.from_itemsets(found.db, [itemset])


def test_whole_numbers_of_any_type_are_taken(found):
    taken = Patterns.from_itemsets(found.db, [(np.array([1.0, 0.0]), 725.0, np.int8(1))])
    assert list(taken) == [found[0]]


@pytest.mark.parametrize(("measure", "value"), [("cosine", 0.5**0.5), ("all-confidence", 0.5), ("bond", 0.5)])
def test_another_measure_is_a_last_field_and_column(found, measure, value):
    found = replace(found, measure=measure)
    assert found[0][4:] == (0.75, pytest.approx(value, abs=1e-14))
    assert getattr(found[0], measure.replace("-", "_")) == found[0][5]
    assert pickle.loads(pickle.dumps(found[0])) == found[0]
    assert found.to_frame().iloc[:, -1].to_dict() == {0: found[0][5], 1: 1, 2: 1}
    assert found.to_frame().columns[-1] == found[:0].to_frame().columns[-1] == measure
    assert repr(found).splitlines()[1].split() == ["utility", "support", "kulc", measure, "itemset"]
    assert f">{measure}</th>" in found._repr_html_()
