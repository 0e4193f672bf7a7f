"""What is declared, pinned and checked before anything is installed."""

import ast
import csv
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PACKAGES = ("coium", "baselines", "experiments", "benchmarks")
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64"}

needs_make = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


def requirements(*extras, platform=LINUX):
    listed = PROJECT["dependencies"] + [line for e in extras for line in PROJECT["optional-dependencies"][e]]
    return [r for r in map(Requirement, listed) if not r.marker or r.marker.evaluate(platform)]


def imported_packages():
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def test_the_source_imports_exactly_the_packages_that_are_declared():
    providers = packages_distributions()
    outside = set(imported_packages()) - sys.stdlib_module_names - set(PACKAGES)
    imported = {canonicalize_name(providers.get(module, [module])[0]) for module in outside}
    assert imported == {canonicalize_name(r.name) for r in requirements("dask")}


@pytest.mark.parametrize(
    ("system", "machine", "version", "is_allowed"),
    [
        ("linux", "x86_64", "0.68.1", True),
        ("linux", "x86_64", "1.0", False),
        ("darwin", "arm64", "0.68.1", True),
        ("darwin", "x86_64", "0.62.1", True),
        ("darwin", "x86_64", "0.63.0", False),
    ],
)
def test_numba_is_bounded_to_what_is_tested_and_has_wheels(system, machine, version, is_allowed):
    asked = requirements(platform={"sys_platform": system, "platform_machine": machine})
    assert all(version in r.specifier for r in asked if r.name == "numba") == is_allowed


def test_the_lock_file_meets_the_requirements_and_is_what_made_the_reference_results():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for requirement in requirements("peers"):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
    with (ROOT / "results/paper/runs.csv").open(newline="", encoding="utf-8") as file:
        used = {row["versions"] for row in csv.DictReader(file)} - {""}
    assert {versions[versions.index("numba") :] for versions in used} == {
        f"numba {pins['numba']}, numpy {pins['numpy']}"
    }


def make(*arguments):
    return subprocess.run(["make", "-C", ROOT, *arguments], capture_output=True, text=True)


def old_python(path):
    """This Python, claiming to be 3.10 in the code that it is given."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"""#!/bin/sh
case $1 in
    -V) echo Python 3.10.13 ;;
    -c) exec "{sys.executable}" -c "import sys; sys.version_info = (3, 10, 13); $2" ;;
    *) touch "{path.parent}/was-used"; exit 1 ;;
esac
""")
    path.chmod(0o755)
    return path


@needs_make
def test_make_refuses_an_old_python_before_it_makes_anything(tmp_path):
    run = make("demo", f"PYTHON={old_python(tmp_path / 'python')}", f"VENV={tmp_path / 'venv'}")
    assert run.returncode != 0
    assert "needs Python 3.11 or later" in run.stderr
    assert "is Python 3.10.13. Install one and name it" in run.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["python"]


@needs_make
def test_make_names_an_environment_that_an_old_python_left(tmp_path):
    old_python(tmp_path / "bin" / "python")
    run = make("demo", f"VENV={tmp_path}")
    assert run.returncode != 0
    assert f"{tmp_path} lacks Python 3.11 or later, or pip. Remove that folder" in run.stderr
    assert not (tmp_path / "bin" / "was-used").exists()


@needs_make
def test_the_oldest_environment_pins_every_lower_bound(tmp_path):
    make(f"{tmp_path}/lowest.txt", f"VENV={tmp_path}", "--old-file=environment").check_returncode()
    bounded = requirements(*PROJECT["optional-dependencies"])
    lowest = {f"{r.name}=={s.version}" for r in bounded for s in r.specifier if s.operator == ">="}
    assert lowest <= set((tmp_path / "lowest.txt").read_text().split())
