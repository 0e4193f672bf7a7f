"""A user's dataset, described by one config."""

from decimal import Decimal

import pytest

from coium import Database, InputError, InputWarning, mine
from experiments.datasets import DatasetSpec, describe, load, suggest_grid

DENSE = {"model": "dense", "transactions": 200, "attributes": 14, "values": 3, "classes": 2}


def spec(**config):
    return DatasetSpec.from_config("shop", config)


def test_a_sales_table_is_read_with_the_options_of_its_config(tmp_path):
    (tmp_path / "sales.csv").write_text("bill;what;n\n1;tea;2\n1;cake;1\n2;tea;1\n")
    (tmp_path / "prices.csv").write_text("item,profit\ntea,1.25\ncake,4\n")
    read = {"transaction": "bill", "item": "what", "quantity": "n", "profits": "prices.csv"}
    summary = describe(load(spec(file="sales.csv", read=read), tmp_path))
    assert (summary.transactions, summary.items, summary.mean_length) == (2, 2, 1.5)
    assert summary.total_utility == Decimal("7.75")


def test_a_file_is_found_by_any_of_its_names_by_full_path_or_in_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "shop.txt").write_text("1 2:5:2 3\n")
    monkeypatch.setenv("COIUM_DATA", str(tmp_path))
    assert load(spec(file=["absent.txt", "shop.txt"])).total == 5
    assert load(spec(file=str(tmp_path / "shop.txt")), tmp_path / "elsewhere").total == 5
    monkeypatch.chdir(tmp_path)
    assert load(spec(file="shop.txt"), tmp_path / "elsewhere").total == 5


def test_a_missing_file_is_named_with_its_place(tmp_path):
    with pytest.raises(InputError) as raised:
        load(spec(file="absent.txt"), tmp_path)
    assert f"Put the file at {tmp_path / 'absent.txt'}" in str(raised.value)


def test_plain_baskets_get_the_same_utilities_however_they_are_saved(tmp_path):
    (tmp_path / "a.dat").write_bytes(b"1 2 3 \r\n2 3\r\n" * 9)
    (tmp_path / "b.dat").write_bytes(b"3,1,2,\n2,3,\n" * 9)
    first, second = (load(spec(file=name), tmp_path) for name in ("a.dat", "b.dat"))
    assert first.utilities.max() > 1
    assert first.fingerprint == second.fingerprint
    assert load(spec(file="a.dat", utility_seed=5), tmp_path).fingerprint != first.fingerprint


def test_redrawn_utilities_are_quantities_times_the_profits_of_the_table(tmp_path):
    (tmp_path / "a.txt").write_text("1 2:9:4 5\n" * 200)
    (tmp_path / "profits.txt").write_text("0, 700\n1, 0.25\n2, 9\n")
    redraw = {"profits": "profits.txt", "max_quantity": 3, "item_shift": -1}
    db = load(spec(file="a.txt", redraw=redraw), tmp_path)
    assert db.codes == ("0", "1")
    assert set(map(db.amount, db.utilities[db.items == 0])) == {700, 1400, 2100}
    assert set(map(db.amount, db.utilities[db.items == 1])) == {0.25, 0.5, 0.75}
    assert load(spec(file="a.txt", redraw=redraw, utility_seed=2), tmp_path).fingerprint != db.fingerprint
    with pytest.raises(InputError, match=r"item 3 has no profit in .*profits\.txt"):
        load(spec(file="a.txt", redraw=redraw | {"item_shift": 1}), tmp_path)


def test_published_counts_identify_a_file_within_their_tolerance(tmp_path, caplog):
    (tmp_path / "a.dat").write_text("1 2 3\n" * 100)
    assert len(load(spec(file="a.dat", transactions=100, items=3), tmp_path)) == 100
    with pytest.raises(InputError, match="3 items, not 4"):
        load(spec(file="a.dat", items=4, count_tolerance=0.02), tmp_path)
    with pytest.raises(InputError, match="100 transactions, not 101"):
        load(spec(file="a.dat", transactions=101), tmp_path)
    load(spec(file="a.dat", transactions=101, count_tolerance=0.02), tmp_path)
    assert "100 transactions, not 101" in caplog.text


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"fiel": "a"}, "unknown key 'fiel' .did you mean file.*title, kind"),
        ({}, "exactly one of file and generator"),
        ({"file": "a", "generator": DENSE}, "exactly one of file and generator"),
        ({"file": 7}, "file must be a path"),
        ({"file": "a", "kind": "thick"}, "unknown kind 'thick'; choose from dense, sparse"),
        ({"file": "a", "slice": "no"}, "slice must be true or false"),
        ({"file": "a", "urls": ["shop.txt"]}, "urls must be addresses that start with"),
        ({"file": "a", "read": "csv"}, "read must be lines of"),
        ({"file": "a", "read": {"column": "x"}}, "read: unknown key 'column'.*choose from transaction"),
        ({"file": "a", "utility_seed": -1}, "utility_seed must be a whole number"),
        ({"file": "a", "min_util": [5]}, "between 0 and 1"),
        ({"file": "a", "min_util_abs": ["many"]}, "must be a number"),
        ({"file": "a", "min_util": [0.1], "min_util_abs": [5]}, "not both"),
        ({"file": "a", "min_cor": [0.5, 2]}, "between 0 and 1"),
        ({"file": "a", "min_cor": []}, "at least one value"),
        ({"file": "a", "grid": "fitted"}, "grid must be suggested"),
        ({"file": "a", "paper_dataset": "ches"}, "did you mean chess"),
        ({"file": "a", "blob_ids": {"a": "8b54"}}, "40 hexadecimal digits"),
        ({"file": "a", "blob_ids": {"b": "a" * 40}}, "blob_ids names b"),
        ({"file": "a", "redraw": {"max_quantity": 5}}, "redraw: it lacks profits"),
        (
            {"file": "a", "redraw": {"profits": "b", "max_quantity": 0}},
            "redraw: max_quantity must be a whole",
        ),
        ({"generator": DENSE, "urls": ["http://127.0.0.1/a"]}, "urls goes with file"),
        ({"generator": {"model": "quest"}}, "unknown model 'quest'; choose from sparse, dense"),
        ({"generator": {"model": "dense"}}, "lacks transactions, attributes"),
        ({"generator": DENSE | {"values": 0}}, "values must be a whole number"),
        ({"generator": DENSE | {"transactions": 10**9}}, "at most"),
        ({"generator": DENSE, "fingerprint": "abc"}, "generated data is not shop"),
    ],
)
def test_a_bad_config_is_refused_with_its_name_and_the_cause(config, message, tmp_path):
    with pytest.raises(InputError, match=f"^dataset shop: .*{message}"):
        load(spec(**config), tmp_path)


def test_a_grid_is_chosen_when_the_config_has_one_and_suggested_otherwise():
    assert spec(file="a").grid == "suggested"
    assert (spec(file="a", min_util=0.1).grid, spec(file="a", min_util=0.1).min_util) == ("chosen", (0.1,))


def test_a_suggested_grid_runs_from_thousands_of_results_to_a_few():
    db = load(spec(generator=DENSE))
    grid = suggest_grid(db, 0.1)
    counts = [len(mine(db, min_util_abs=threshold, min_cor=0.1)) for threshold in grid]
    assert len(grid) == 6
    assert counts == sorted(set(counts), reverse=True)
    assert 8_000 <= counts[0] <= 10_000
    assert 5 <= counts[-1] <= 10


def test_tiny_data_gets_the_thresholds_that_it_has():
    assert suggest_grid(Database.from_transactions([{"a": 3}])) == (3,)
    assert suggest_grid(Database.from_transactions([{"a": 100_001}, {"b": 100_002}])) == (100_001, 100_002)
    assert suggest_grid(Database.from_transactions([])) == (0,)


def test_a_suggested_grid_stays_above_the_utility_of_a_long_basket():
    long_basket = dict.fromkeys(range(100, 300), 1)
    db = Database.from_transactions([long_basket, *({item: 10 * item + 1} for item in range(50))])
    assert 200 < suggest_grid(db)[0] < 220


def test_a_grid_is_suggested_for_real_sales_with_huge_invoices(data_file):
    with pytest.warns(InputWarning):
        db = load(spec(file=str(data_file("online_retail.csv.gz"))))
    assert len(suggest_grid(db)) == 6
