"""How the options of `mine` are checked and reach a miner."""

from dataclasses import replace

import numpy as np
import pytest

from coium import Database, InputError, Patterns, mine
from coium.options import Options

SHOP = replace(
    Database.from_transactions([{"7": 1, "8": 1, "9": 1, "P": 1, "T": 1}]),
    labels=("MUG (7)", "MUG (8)", "7", "POSTAGE", "GREEN TEAPOT"),
)


def received(db=SHOP, **options):
    seen = {}

    def miner(db, thresholds, *, require=None, exclude=None, min_support=None, measure=None, losses=None):
        seen.update(require=require, exclude=exclude, min_support=min_support, measure=measure, losses=losses)
        return Patterns.from_itemsets(db, [])

    assert mine(db, min_util_abs=0, algorithm=miner, **options)[:1].measure == options.get("measure", "kulc")
    return {name: value for name, value in seen.items() if value is not None}


def test_only_options_that_differ_from_the_default_reach_the_miner():
    assert received(min_support=1, require=[], closed=False, measure="kulc") == {}
    assert received(min_support=np.int64(2), measure="bond") == {"min_support": 2, "measure": "bond"}


@pytest.mark.parametrize(
    ("given", "items"),
    [
        (["T", "POSTAGE", "P"], (3, 4)),
        ("POSTAGE", (3,)),
        (8, (1,)),
        (np.array([9, 8]), (1, 2)),
        ("MUG (8)", (1,)),
        ("7", (0,)),  # the code of one item and the label of another
    ],
)
@pytest.mark.parametrize("option", ["require", "exclude"])
def test_an_item_is_found_by_code_or_label(option, given, items):
    assert received(**{option: given}) == {option: items}


def test_a_shared_name_excludes_all_its_items_and_is_too_vague_to_require():
    assert received(exclude="MUG") == {"exclude": (0, 1)}
    with pytest.raises(InputError, match="one of '7', '8'"):
        received(require="MUG")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"require": "teapot"}, "--require.*did you mean 'GREEN TEAPOT'"),
        ({"exclude": "POSTGAE"}, "--exclude.*did you mean 'POSTAGE'"),
        ({"require": "P", "exclude": "POSTAGE"}, "both required"),
        ({"require": [["P"]]}, "codes or labels"),
        ({"min_support": 0.1}, "--min-support.*whole number"),
        ({"closed": "no"}, "True or False"),
        ({"measure": "lift"}, "all-confidence"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        received(**options)


@pytest.mark.parametrize(
    "option",
    [
        {"min_support": 2},
        {"require": "P"},
        {"exclude": "P"},
        {"closed": True},
        {"distinct": True},
        {"measure": "bond"},
    ],
)
@pytest.mark.parametrize("algorithm", ["coium", lambda db, thresholds, **anything: None])
def test_a_miner_that_lacks_an_option_is_refused_by_its_name_before_reading(algorithm, option):
    with pytest.raises(InputError, match=f"does not take {next(iter(option))}"):
        mine("absent.csv", min_util=0, algorithm=algorithm, **option)


def test_losses_reach_only_a_miner_that_takes_them():
    db = Database.from_transactions([{"a": 2, "b": -1}], losses=True)
    assert received(db) == {"losses": True}
    with pytest.raises(InputError, match="does not take losses"):
        mine(db, min_util=0, algorithm=lambda db, thresholds: None)


def test_the_same_request_gives_equal_options():
    assert Options(exclude=["b", "a", "a"], min_length=None) == Options(exclude=("a", "b"))


@pytest.mark.parametrize("source", [SHOP, "absent.csv"])
@pytest.mark.parametrize(("wrong", "right"), [("min_corr", "min_cor"), ("transacton", "transaction")])
def test_a_misspelt_argument_is_blamed_on_mine_with_a_suggestion(source, wrong, right):
    with pytest.raises(TypeError, match=rf"mine\(\) has no argument '{wrong}'; did you mean '{right}'"):
        mine(source, top_k=1, **{wrong: 1})
