from pathlib import Path

import nbformat
import pytest
from examples import has_outputs, run_notebook

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(path.name for path in FOLDER.glob("*.ipynb"))


def test_the_three_notebooks_are_found():
    assert len(NOTEBOOKS) >= 3


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_is_stored_without_outputs_and_runs_to_its_end(name, tmp_path, monkeypatch):
    assert not has_outputs(nbformat.read(FOLDER / name, as_version=4))
    assert has_outputs(run_notebook(FOLDER / name, tmp_path, monkeypatch))
