import pytest

from coium import InputError, read
from coium.readers import read_profits

PROFITS = {1: 5, 3: 2, 7: -1}


@pytest.mark.parametrize("text", ["4, 1, 2, 3\n1, 3\n", "4,1,2,3,\r\n\r\n1,3", "# a\n2 1 2 3 2 1\n1.0 3\n"])
def test_utility_is_quantity_times_profit(rows, text):
    assert rows(text, input_format="pairs", profits=PROFITS) == [{"1": 20, "3": 4}, {"3": 2}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4, 1\n\n2, 3, 1\n", "line 3: 3 fields, an odd number"),
        ("4, 1\n2, 9\n", "line 2: .* no profit for 1 item: '9'"),
        ("4, 1\ntwo, 3\n", "line 2: the quantity 'two' is not a number"),
        ("4, 7\n", "negative profit -1; .* --losses"),
        ("\n", "holds no transactions"),
    ],
)
def test_a_fault_is_named(rows, text, cause):
    with pytest.raises(InputError, match=cause):
        rows(text, input_format="pairs", profits=PROFITS)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1, 1, 2, 7\n", {"input_format": "pairs", "profits": PROFITS}),
        ("1 7 7\n", {"profits": PROFITS}),
        ("1,7\n1,2\n", {"input_format": "matrix", "profits": PROFITS}),
        ("1 7:3:5 -2\n", {}),
        ("order,item,profit\n1,1,5\n1,7,-2\n", {}),
    ],
)
def test_losses_are_kept_only_when_asked_for(rows, text, options):
    assert rows(text, losses=True, **options) == [{"1": 5, "7": -2}]
    with pytest.raises(InputError, match="--losses"):
        rows(text, **options)


def test_a_return_is_not_a_loss(rows):
    text = "order,item,qty,unit profit\n1,a,2,-3\n1,b,-1,4\n"
    assert rows(text, losses=True, warns=["dropped 1 of 2"]) == [{"a": -6}]


@pytest.mark.parametrize(("name", "total"), [("chess", 37_864_019), ("mushroom", 67_253_700)])
def test_the_papers_files_have_their_known_totals(data_file, name, total):
    profits = data_file(f"{name}_UM_UtilityTable.txt")
    assert read(data_file(f"{name}_UM_New.txt"), input_format="pairs", profits=profits).total == total
    assert read_profits(profits)["1"] == 76
