import pytest

from coium.fast import scheduler


@pytest.fixture(autouse=True)
def threads_from_the_start(monkeypatch):
    """Searches as small as these would otherwise end in the calling thread, and never be divided."""
    monkeypatch.setattr(scheduler, "_PAUSES_ALONE", 0)
