"""The benchmark that estimates a job on a large cluster."""

import coium
from benchmarks.replay import Recording, TimedPart, replay
from coium.fast.cluster import backlog, part

LENGTHS = "_SHORTEST", "_LONGEST", "_PER_PART", "_PER_BYTE"


def test_a_recording_gives_the_answer_and_knows_which_part_handed_back_each_other(monkeypatch):
    for module, name in [(part, "_QUOTA"), *((backlog, name) for name in LENGTHS)]:
        monkeypatch.setattr(module, name, 0)
    db = coium.Database.from_transactions(
        [{item: 1 for item in range(20) if item != gap} for gap in range(20)]
    )
    recording = Recording(3)
    assert list(recording.record(db, min_util=0, max_length=3)) == list(
        coium.mine(db, min_util=0, max_length=3)
    )
    later = sorted(number for each in recording.parts.values() for number in each.handed_back)
    assert later == list(range(3, len(recording.parts))) != []
    assert all(each.handed_back.start > number for number, each in recording.parts.items())


def test_a_replay_waits_for_a_part_before_it_starts_those_that_it_handed_back(client):
    """Only a lower limit is tested: sleeping takes at least its time on any machine."""
    chain = {
        number: TimedPart(0, 10, 0.2, 100, 0, range(number + 1, min(number + 2, 3))) for number in range(3)
    }
    assert replay(Recording(2, chain), client) >= 0.6
