"""Run what a manual shows: the marked blocks of a page, and a notebook."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

EXAMPLE = re.compile(r"^```(sh|python) test\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_page(page, folder):
    """Run the page's examples in order, and return how many there are."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "MPLBACKEND": "Agg", "COIUM_REPORT_FIGURES": "0"}
    examples = EXAMPLE.findall(page.read_text())
    for language, code in examples:
        command = ["bash", "-eo", "pipefail", "-c"] if language == "sh" else [sys.executable, "-c"]
        run = subprocess.run([*command, code], cwd=folder, env=environment, capture_output=True, text=True)
        assert run.returncode == 0, f"{code}\n{run.stderr}"
    return len(examples)


def run_notebook(path, folder, monkeypatch):
    """Run a notebook to its end, and return it with its outputs."""
    notebook = nbformat.read(path, as_version=4)
    # What a notebook writes lands in `folder`, while ../results is where it expects it.
    (folder / "notebooks").mkdir()
    (folder / "results").symlink_to(path.parents[1] / "results")
    monkeypatch.delenv("COIUM_DATA", raising=False)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(folder / "ipython"))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(folder / "jupyter"))  # no kernel of the user's
    return NotebookClient(notebook, timeout=600, kernel_name="python3").execute(cwd=str(folder / "notebooks"))


def has_outputs(notebook):
    return any(cell.get("outputs") for cell in notebook.cells)
