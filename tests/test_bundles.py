"""A request with no threshold."""

import random
import shlex

import pytest

from coium import Database, Patterns, ResultLimitError, mine

HABITS = [{"grinder", "beans"}, {"teapot", "green tea", "strainer"}, {"-5% voucher", "candle"}]


@pytest.fixture
def shop(tmp_path):
    """Three habits, and one large order that outweighs them all."""
    baskets = [*HABITS * 4, {"grinder"}, {"beans", "candle"}, {f"chair {number}" for number in range(30)}]
    lines = [
        f"{order},{item},{len(item) + 900 * ('chair' in item)}"
        for order, basket in enumerate(baskets)
        for item in sorted(basket)
    ]
    (tmp_path / "shop.csv").write_text("\n".join(["order,item,amount", *lines]))
    return tmp_path / "shop.csv"


def printed_flags(outcome):
    [line] = [line for line in outcome.err.splitlines() if line.startswith("  --")]
    return shlex.split(line)


def test_habits_are_found_and_a_single_large_order_is_not(shop, caplog):
    assert sorted(sorted(found.itemset) for found in mine(shop)) == sorted(map(sorted, HABITS))
    assert "--top-k 20" in caplog.text


@pytest.mark.parametrize(
    "given",
    [
        "",
        "--min-cor 0.95",
        "--min-support 5",
        "--min-support 1 --max-length 2",
        "--min-length 3",
        "--min-length 1",
        "--max-length 1",
        "--measure bond --closed",
        "--require 'green tea'",
        "'--exclude=-5% voucher' --exclude beans",
    ],
)
def test_the_printed_flags_keep_the_users_and_give_the_same_answer(command, shop, given):
    first = command("mine", shop, *shlex.split(given))
    flags = printed_flags(first)
    assert first.status == 0
    assert command("mine", shop, *flags).out == first.out
    assert command("mine", shop, *flags, *shlex.split(given)).out == first.out
    assert set(shlex.split(given)) <= set(flags)


def test_a_required_item_or_distinct_false_lets_bundles_overlap(shop):
    assert len(mine(shop, require="teapot")) == 3
    assert len(mine(shop, require="teapot", distinct=True)) == 1
    assert len(mine(shop, distinct=False)) == 4 + 1 + 1


def test_the_correlation_falls_until_there_are_enough_bundles(caplog):
    pairs = [{f"a{number}": 1, f"b{number}": 1} for number in range(25)]
    alone = [{item: 1} for pair in pairs for item in pair]
    found = mine(Database.from_transactions(pairs * 3 + alone * 9))
    assert [result.kulc for result in found] == [0.25] * 20
    assert "--min-cor 0.2" in caplog.text


def test_the_correlation_does_not_fall_only_to_add_what_chance_explains():
    habit = [{"grinder": 1, "beans": 1}] * 10
    unrelated = [{"mixer": 99, "bag": 1}] * 4 + [{"mixer": 99}] * 10 + [{"bag": 1}] * 10
    assert [found.itemset for found in mine(Database.from_transactions(habit + unrelated))] == [
        ("beans", "grinder")
    ]


def test_a_large_file_needs_more_support_unless_nothing_has_it(caplog):
    common = [{f"a{number}": 1, f"b{number}": 1} for number in range(20)] * 300
    rare = [{"yacht": 10**6, "anchor": 10**6}] * 4
    assert {found.support for found in mine(Database.from_transactions(common + rare))} == {300}
    assert [found.support for found in mine(Database.from_transactions([{"tea": 1}] * 6000 + rare))] == [4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2:2:1 1\n" * 2, "No 2 items were bought together 3 times or more"),
        ("1:1:1\n" * 5, "longest transaction has 1 item"),
    ],
)
def test_no_bundles_are_reported_in_plain_words(command, tmp_path, text, cause):
    (tmp_path / "in.txt").write_text(text)
    outcome = command("mine", tmp_path / "in.txt")
    assert (outcome.status, outcome.rows) == (0, [])
    assert cause in outcome.err


def test_bundles_that_chance_explains_are_pointed_out(shop, caplog):
    mine(shop)
    assert "Chance" not in caplog.text
    mine(Database.from_transactions([{"bread": 1, "coffee": 1}, {"bread": 1}, {"coffee": 1}, {"tea": 1}] * 5))
    assert "Chance explains bundle 1 (bread + coffee)" in caplog.text


def test_an_item_that_carries_the_first_bundle_alone_is_pointed_out(shop, caplog):
    db = Database.from_transactions([{"postage": 95, "mug": 5}] * 3 + [{"mug": 500}])
    mine(shop), mine(db, require="postage")
    assert "earns" not in caplog.text
    mine(db)
    assert "postage earns 95% of the first bundle" in caplog.text
    assert "--exclude postage" in caplog.text


def test_a_search_that_grows_too_long_is_narrowed_but_not_against_the_user(shop, caplog):
    def pairs_only(db, thresholds, *, top_k, min_length, max_length, min_support, distinct, max_candidates):
        if max_length > 2:
            raise ResultLimitError
        return Patterns.from_itemsets(db, [([0, 1], 5, 3)])

    assert len(mine(shop, algorithm=pairs_only)) == 1
    assert "--max-length 2" in caplog.text
    with pytest.raises(ResultLimitError, match="--top-k"):
        mine(shop, algorithm=pairs_only, max_length=5)


def test_dense_data_gets_an_answer():
    rng = random.Random(0)
    rows = [{item: rng.randint(1, 9) for item in range(80) if rng.random() < 0.8} for _ in range(200)]
    found = mine(Database.from_transactions(rows))
    items = [item for result in found for item in result.itemset]
    assert len(found) >= 10
    assert len(set(items)) == len(items)
