import random
import re
from dataclasses import replace

import numpy as np
import pytest
from oracle import every_itemset, random_transactions

from coium import Database, summary
from coium.mining import mine
from coium.output.info import describe


def test_info_gives_the_figures_of_the_papers_example(command, example):
    outcome = command("info", example)
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert lines[:3] == ["Transactions 8", "Items 6", "Total utility 167"]
    assert {"Transaction length mean 3.8, longest 6", "51 5 D", "44 5 A"} <= set(lines)


def test_the_itemsets_of_a_summary_are_those_of_the_definition(monkeypatch):
    monkeypatch.setattr(summary, "_ROWS_AT_ONCE", 4)
    for seed in range(100):
        transactions = random_transactions(seed, items=7)
        db, truth = Database.from_transactions(transactions), every_itemset(transactions)
        if not truth:
            continue
        assert summary.item_utilities(db).tolist() == [truth[frozenset([code])][0] for code in db.codes]
        pairs = summary.pairs_among(db, np.arange(len(db.codes)))
        assert sorted(zip(*pairs, strict=True)) == sorted(
            (utility, support, float(kulc))
            for codes, (utility, support, kulc) in truth.items()
            if len(codes) == 2
        )
        assert summary.greedy_itemset(db) in {(len(codes), found[0]) for codes, found in truth.items()}


def test_the_thresholds_that_info_offers_give_what_it_says():
    offers = 0
    for seed in range(60):
        db = replace(Database.from_transactions(random_transactions(seed)), decimals=seed % 4)
        text = describe(db)
        table = text.partition("--min-util-abs")[2].partition("\n\n")[0].splitlines()[1:]
        for amount, share, items in map(str.split, table):
            assert len(mine(db, min_util_abs=amount, max_length=1)) == int(items)
            assert len(mine(db, min_util=share, max_length=1)) >= int(items)
            offers += 1
        for share in re.findall(r"near\s+--min-util\s+(\S+)", text):
            assert any(found.length > 1 for found in mine(db, min_util=share))
    assert offers > 60


@pytest.mark.parametrize(("length", "warns"), [(10, False), (40, True)])
def test_info_warns_of_a_transaction_with_millions_of_subsets(length, warns):
    text = describe(Database.from_transactions([dict.fromkeys(range(length), 2), {1: 500}]))
    assert (f"transaction of {length} items is worth {2 * length}." in " ".join(text.split())) == warns


@pytest.mark.parametrize("transactions", [[], [{}], [{"a": 0}], [{"a": 1}]])
def test_info_describes_a_database_with_next_to_nothing(transactions):
    assert describe(Database.from_transactions(transactions)).split()[:2] == [
        "Transactions",
        str(len(transactions)),
    ]


def test_info_tells_gains_from_losses_and_offers_only_thresholds_that_work():
    db = Database.from_transactions([{"a": 5, "b": 4, "c": -30}, {"a": 5, "b": -1}], losses=True)
    text = " ".join(describe(db).split())
    assert "Total utility -17 Gains 14 Losses 31 Items that lose 1," in text
    assert "--min-util items 10 - 1 3 - 2 " in text
    assert "start near --min-util-abs 13 " in text


def test_info_describes_any_database_with_losses():
    for seed in range(60):
        rng = random.Random(seed)
        rows = [{item: rng.randint(-9, 6) for item in row} for row in random_transactions(seed, items=5)]
        db = Database.from_transactions(rows, losses=True)
        assert f"Total utility {db.total} " in " ".join(describe(db).split()) + " "
        known = {(len(codes), found[0]) for codes, found in every_itemset(rows).items()}
        assert summary.greedy_itemset(db) in known | {(0, -1)}
