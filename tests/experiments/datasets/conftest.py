import pytest


@pytest.fixture(autouse=True)
def user_cache(tmp_path, monkeypatch):
    """Keep every test away from the real per-user cache, and from any proxy."""
    cache = tmp_path / "user-cache"
    monkeypatch.setattr("experiments.datasets.loading.user_cache_path", lambda name: cache)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return cache / "datasets"
