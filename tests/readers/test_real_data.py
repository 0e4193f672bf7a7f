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
