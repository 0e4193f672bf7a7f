"""The running example of the paper, with the figures that it misprints corrected by its own definitions."""

from fractions import Fraction

import pytest
from oracle import as_dict

from coium import InputError, Thresholds
from coium.paper import coium, coium_as_printed
from coium.paper.walkthrough import node_at

RESULTS = {
    "A": (44, 5),
    "D": (51, 5),
    "AC": (45, 4),
    "AE": (48, 3),
    "BD": (60, 4),
    "CD": (64, 5),
    "ABD": (34, 2),
    "ABE": (34, 2),
    "ACE": (39, 2),
    "BCD": (71, 4),
    "CDE": (34, 2),
    "ABCD": (38, 2),
    "ABEF": (38, 2),
    "BCDF": (38, 2),
}


@pytest.fixture
def example(case):
    db = case("running_example.txt")
    return db, Thresholds.of(db, min_util=0.2, min_cor=0.3)


def test_the_example_has_fourteen_results(miner, example):
    assert as_dict(miner(*example)) == {frozenset(items): measures for items, measures in RESULTS.items()}


def test_twu_order_loses_nothing_on_the_example(example):
    assert list(coium_as_printed(*example)) == list(coium(*example))


def test_bounds_of_the_empty_itemset(example):
    root = node_at(*example, as_printed=True)
    assert root.secondary == tuple("EFADBC")
    assert root.lu == {"A": 108, "B": 114, "C": 149, "D": 109, "E": 85, "F": 87}
    assert root.su == {"A": 81, "B": 31, "C": 18, "D": 82, "E": 85, "F": 71}
    assert root.primary == tuple("EFAD")


def test_bounds_of_a(example):
    node = node_at(*example, "A", as_printed=True)
    assert (node.utility, node.support, node.kulc) == (44, 5, 1)
    assert node.lu == {"D": 38, "B": 48, "C": 71}
    assert node.su == {"D": 38, "B": 30, "C": 45}
    assert (node.secondary, node.primary) == (tuple("DBC"), tuple("DC"))


def test_the_loose_lu_of_a_is_what_the_paper_prints(example):
    assert node_at(*example, "A", as_printed=True, loose_lu=True).lu == {"D": 50, "B": 68, "C": 90}


def test_a_projection_keeps_later_items_and_the_prefix_utility(example):
    node = node_at(*example, "EF", as_printed=True)
    assert node.projection == [(8, {"A": 8, "B": 2}), (12, {"A": 4, "D": 9, "B": 4, "C": 2})]


def test_kulc_of_a_and_b(example):
    assert node_at(*example, "AB", as_printed=True).kulc == Fraction(3, 5)


def test_transactions_are_sorted_from_the_back(example):
    rows = ["".join(items) for _, items in node_at(*example, as_printed=True).projection]
    assert rows == ["EFAB", "EAC", "FAC", "EDC", "DBC", "FDBC", "ADBC", "EFADBC"]


def test_an_earlier_item_is_no_extension(example):
    with pytest.raises(InputError, match=r"'E' is not in Secondary\(\['A'\]\)"):
        node_at(*example, "AE", as_printed=True)


def test_twu_order_loses_a_result_whose_prefix_is_not_correlated(case):
    db = case("twu_order.txt")
    thresholds = Thresholds.of(db, min_util_abs=3, min_cor=0.35)
    exact, printed = as_dict(coium(db, thresholds)), as_dict(coium_as_printed(db, thresholds))
    assert len(exact) == 4
    assert exact == printed | {frozenset("123"): (3, 1)}
    assert len(printed) == 3
    prefix, lost = (node_at(db, thresholds, items, as_printed=True) for items in ("12", "123"))
    assert prefix.kulc < thresholds.min_cor <= lost.kulc
