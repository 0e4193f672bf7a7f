from hashlib import blake2b, sha256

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


def test_a_digest_ignores_order_and_nothing_else():
    db = Database.from_transactions([dict.fromkeys("abcd", 1)])

    def digest(*results):
        return count_and_digest(db.codes, Patterns.from_itemsets(db, results).blocks())

    first, second = ([0, 1], 5, 2), ([2, 3], 7, 3)
    assert digest(first, second) == digest(second, ([1, 0], 5, 2))
    others = [
        digest(first, second),
        digest(),
        digest(first),
        digest(first, second, first, first),
        digest(([0, 2], 5, 2), ([1, 3], 7, 3)),
        digest(([0, 1], 7, 2), ([2, 3], 5, 3)),
        digest(([0, 1], 5, 3), ([2, 3], 7, 2)),
        digest(([0, 1], 2, 5), second),
    ]
    assert len({hashed for _, hashed in others}) == len(others)


def test_a_digest_is_the_one_in_stored_records():
    def mixed(word):
        word %= 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        return word ^ word >> 31

    items = sum(int.from_bytes(blake2b(code, digest_size=8).digest(), "little") for code in (b"a", b"b"))
    expected = sha256(f"1 {mixed(mixed(mixed(items) + 5) + 2)}".encode()).hexdigest()[:32]
    db = Database.from_transactions([{"a": 1, "b": 1}])
    assert count_and_digest(db.codes, Patterns.from_itemsets(db, [([0, 1], 5, 2)]).blocks()) == (1, expected)
