from decimal import Decimal

import pytest

from coium import InputWarning, read


@pytest.mark.parametrize(
    ("name", "transactions", "items", "total"),
    [
        ("chess_utility_spmf.txt", 3_196, 75, 2_156_659),
        ("mushroom_utility_spmf.txt", 8_124, 119, 3_413_720),
        ("retail_utility_spmf.txt", 88_162, 16_470, 14_910_915),
        ("foodmart.txt", 4_141, 1_559, 12_011_023),
        ("BMS_utility_spmf.txt", 59_602, 497, 108_457_438),
        ("ecommerce_utility_no_timestamps.txt", 14_975, 3_468, 497_013_754),
        ("T10I4D100K.dat", 100_000, 870, None),
        ("T40I10D100K_10k_slice.dat", 10_000, 940, None),
        ("BMS-POS_175k_slice.csv", 175_000, 1_437, None),
    ],
)
def test_public_datasets_have_their_known_sizes(data_file, name, transactions, items, total):
    path = data_file(name)
    db = read(path)
    assert (len(db), len(db.codes)) == (transactions, items)
    assert db.total_utility == (total or len(path.read_text().replace(",", " ").split()))


def test_online_retail_needs_no_flags_and_gets_distinct_names(data_file):
    with pytest.warns(InputWarning) as issued:
        db = read(data_file("online_retail.csv.gz"), names="Description")
    assert (len(db), len(db.codes), db.total_utility) == (20_726, 3_941, Decimal("10666684.544"))
    assert "dropped 10,626 of 541,909 rows" in str(issued[0].message)
    assert len(set(db.labels)) == len(db.codes)
    assert db.labels[db.codes.index("22423")] == "REGENCY CAKESTAND 3 TIER"


def test_netting_cancels_online_retails_largest_order(data_file):
    with pytest.warns(InputWarning) as issued:
        db = read(data_file("online_retail.csv.gz"), returns="net")
    assert "unmatched returns" in str(issued[0].message)
    assert "23843" not in db.codes  # its one sale, of 80,995 units, came back


@pytest.mark.filterwarnings("ignore::coium.InputWarning")
@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        ("superstore.csv.gz", {"utility": "Sales"}, "2326534.3543"),
        ("superstore.xls", {"utility": "Profit", "losses": True}, "292296.8146"),
        ("chipotle.tsv", {}, "34500.16"),
        ("breadbasket.csv.gz", {}, "21293"),
        ("market_basket_optimisation.csv", {}, "29364"),
        ("market_basket_numbered.csv", {}, "29363"),
        ("instacart_order_products.csv", {}, "10000"),
        ("olist_order_items.csv", {}, "392468.58"),
    ],
)
def test_real_exports_have_their_known_totals(data_file, name, options, total):
    assert read(data_file(f"exports/{name}"), **options).total_utility == Decimal(total)


def test_a_basket_of_groceries_is_a_member_on_a_date(data_file):
    assert len(read(data_file("exports/groceries.csv.gz"), transaction=["Member_number", "Date"])) == 14_963
