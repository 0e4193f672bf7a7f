from coium import Database, Patterns
from experiments.runs.digest import count_and_digest

DB = Database.from_transactions([dict.fromkeys("abcde", 9)])
A, B, C, D, E = (((item,), utility, 1) for item, utility in enumerate([9, 7, 7, 7, 5]))


def digest(*results, top_k=None):
    return count_and_digest(DB.codes, Patterns.from_itemsets(DB, results).blocks(), top_k)


def test_top_k_answers_agree_whichever_ties_they_hold():
    assert digest(A, B, top_k=2) == digest(A, C, top_k=2) == digest(A, B, C, D, top_k=2)
    assert digest(A, B) != digest(A, C)


def test_top_k_answers_differ_in_anything_else():
    other_best = ((4,), 9, 1)
    wrong = [(A,), (A, E), (B, C), (other_best, B), (A, B, E), ()]
    assert digest(A, B, top_k=2) not in [digest(*results, top_k=2) for results in wrong]


def test_fewer_results_than_k_have_no_ties_to_break():
    assert digest(A, B, top_k=3) == digest(A, B)
