from decimal import Decimal as D

import pandas as pd
import pytest

from coium import InputError

ONE_HOT = pd.DataFrame({"tea": [True, False, True], "jam": [True, True, False]})
BASKETS = [{"tea": 1, "jam": 1}, {"jam": 1}, {"tea": 1}]
LONG = pd.DataFrame({"bon": [7, 7, 8, 9], "what": ["tea", "jam", "jam", "tea"], "n": [2, 1, 1.5, 4]})
QUANTITIES = [{"tea": 2, "jam": 1}, {"jam": D("1.5")}, {"tea": 4}]


@pytest.mark.parametrize(
    "source",
    [
        ONE_HOT,
        ONE_HOT.astype(int),
        ONE_HOT.astype(pd.SparseDtype(bool, False)),
        ONE_HOT.assign(unsold=False),
        ONE_HOT.to_csv(),
        ONE_HOT.to_csv(index=False),
        ONE_HOT.astype(float).to_csv(sep=";", decimal=","),
        ONE_HOT.set_axis([0, 1, 0]).to_csv(),
        ONE_HOT.to_parquet(),
        "Week 12\n\nID,tea,jam\n1,x,x\n2,,x\n3,x,\n",
        "who,tea,jam\nAnn,yes,yes\nBo,no,yes\nCy,yes,no\n",
    ],
    ids=lambda source: type(source).__name__,
)
def test_one_hot_matrices(rows, source):
    assert rows(source) == BASKETS


@pytest.mark.parametrize(
    "source",
    [
        LONG.pivot_table(index="bon", columns="what", values="n"),
        LONG.groupby(["bon", "what"]).sum().unstack().fillna(0),
        "order,tea,jam\n7,2,1\n8,0,1.5\n9,4,\n",
        "order,tea,jam\n7,2,0\n8,0,1.5\n9,4,0\n7,0,1\n",
    ],
    ids=lambda source: type(source).__name__,
)
def test_quantity_matrices(rows, source):
    assert rows(source) == QUANTITIES


def test_items_may_be_numbers(rows):
    assert rows("10,20,30\n1,1,0\n0,0,1\n") == [{"10": 1, "20": 1}, {"30": 1}]


def test_an_empty_row_is_a_transaction(rows):
    assert rows("a,b\n1,0\n0,0\n0,1\n") == [{"a": 1}, {}, {"b": 1}]


def test_returns_and_a_row_of_totals_are_dropped(rows):
    text = "order,a,b\n1,2,-1\n2,0,3\n3,1,0\nTotal,3,2\n"
    assert rows(text, warns=["2 in a row of totals.* 1 negative"]) == [{"a": 2}, {"b": 3}, {"a": 1}]


def test_a_column_that_may_describe_rows_needs_a_flag(rows):
    text = "age,a,b\n31,1,0\n25,0,1\n"
    with pytest.raises(InputError, match="--input-format"):
        rows(text)
    assert rows(text, transaction="age") == [{"a": 1}, {"b": 1}]
    assert rows(text, input_format="matrix") == [{"age": 31, "a": 1}, {"age": 25, "b": 1}]


def test_a_column_of_totals_is_not_taken_for_an_item(rows):
    with pytest.raises(InputError, match="The columns are"):
        rows("order,a,b,Total\n1,1,0,1\n2,0,2,2\n")


def test_a_bad_cell_is_named(rows):
    with pytest.raises(InputError, match="line 3, column 'b': the quantity 'lots' is not a number"):
        rows("a,b\n1,0\n0,lots\n1,1\n")
