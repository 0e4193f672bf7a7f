import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_file():
    """Find a real dataset through COIUM_DATA, or skip the test."""

    def find(name):
        folder = os.environ.get("COIUM_DATA")
        if not folder:
            pytest.skip(f"needs {name}: set COIUM_DATA to the folder that holds it")
        path = Path(folder, name).resolve()
        if not path.is_file():
            pytest.skip(f"{name} is not in COIUM_DATA")
        return path

    return find
