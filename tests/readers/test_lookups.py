import io
from decimal import Decimal as D

import pandas as pd
import pytest

from coium import InputError

SALES = "order,item,qty\n1,A,2\n1,007,1\n2,C,3\n"
PROFITS = {"A": 4, "007": 1.5, "C": 0}
FRAME = pd.DataFrame({"item": list(PROFITS), "profit": list(PROFITS.values())})


def excel(frame):
    buffer = io.BytesIO()
    frame.to_excel(buffer, index=False)
    return buffer.getvalue()


def opened(profits):
    if isinstance(profits, str):
        profits = profits.encode()
    return io.BytesIO(profits) if isinstance(profits, bytes) else profits


@pytest.mark.parametrize(
    "profits",
    [
        PROFITS,
        pd.Series(PROFITS),
        pd.Series(PROFITS).to_frame("gain"),
        FRAME,
        FRAME[["profit", "item"]],
        FRAME.to_csv(),
        FRAME.to_parquet(),
        excel(FRAME),
        "A,4\n007,1.5\nC,0\n",
        "A 4\n007 1.5\nC 0\n",
        "A: 4\n007: 1.5\nC: 0\n",
        "Preise\n\nWare;Gewinn\nA;4,00 €\n007;1,50 €\nC;0\n".encode("cp1252"),
        "sku,name,price,unit profit\nA,a,9,4\n007,b,9,1.5\nC,c,9,0\n",
        "Item,A,007,C\nProfit,4,1.5,0\n",
        "A,007,C\n4,1.5,0\n",
        "item,profit\nA,4\nA,4.0\n007,1.5\nC,0\n7,-1\nD,\nE,n/a\n",
    ],
    ids=lambda profits: type(profits).__name__,
)
def test_any_layout_of_profits_gives_the_same_utilities(rows, profits):
    assert rows(SALES, profits=opened(profits)) == [{"A": 8, "007": D("1.5")}, {"C": 0}]


def test_profits_apply_to_baskets_and_matrices(rows):
    assert rows("1 2 2\n2\n", profits={1: 5, 2: 3}) == [{"1": 5, "2": 6}, {"2": 3}]
    assert rows("a,b\n2,0\n0,3\n", profits={"a": 5, "b": 2}) == [{"a": 10}, {"b": 6}]


def test_profits_replace_a_price_column(rows):
    assert rows("order,item,qty,price\n1,A,2,9\n", profits=PROFITS) == [{"A": 8}]


@pytest.mark.parametrize(
    ("profits", "cause"),
    [
        ("A,4\n7,1\n", "line 3: .* no profit for 2 items: '007', 'C'"),
        ("A,4\n007,1\nC,1\nA,5\n", "line 4: item 'A' has two profits, 4 and 5"),
        ("A,4\n007,-1\nC,1\n", "line 2: item '007' has the negative profit -1"),
        ("item,profit\nA,four\n007,1\nC,1\n", "line 2: the profit 'four' is not a number"),
        ("A;1.234\n007;1\nC;1\n", "ambiguous"),
        ("x,y,z\nA,1,2\n", "cannot tell which columns"),
        ("", "holds no profits"),
    ],
)
def test_faults_in_profits_are_refused(rows, profits, cause):
    with pytest.raises(InputError, match=cause):
        rows(SALES, profits=opened(profits))


@pytest.mark.parametrize(
    "names",
    [
        {"A": "Tea", "007": "Jam", "C": "Pot", "D": "Unsold"},
        "A,Tea\n007,Jam\nC,Pot\n",
        "name;id;aisle\nTea;A;1\nJam;007;1\nPot;C;2\n",
        "product name,product id\nTea,A\nJam,007\nPot,C\n",
        "@ITEM=A=Tea\n@ITEM=007=Jam\n@ITEM=C=Pot\n",
    ],
)
def test_names_may_come_from_a_second_table(rows, names):
    assert rows(SALES, names=opened(names)) == [{"Tea": 2, "Jam": 1}, {"Pot": 3}]


def test_an_item_without_a_name_keeps_its_code(rows):
    assert rows("1 2:3:1 2\n", names={1: "Tea"}, warns=["no name for 1 item: '2'"]) == [{"Tea": 1, "2": 2}]


def test_codes_that_became_floats_still_match(rows):
    assert rows("1 2\n", profits=opened("1.0,5.0\n2.0,3.0\n")) == [{"1": 5, "2": 3}]
