"""The manual's quick examples run, and its links lead somewhere."""

import doctest
import re
import sys
from importlib import import_module
from pathlib import Path

import pytest
from examples import EXAMPLE, run_page

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("results/README.md")]
PROMPT = re.compile(r"^ *>>> ", re.MULTILINE)
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("coium", "baselines", "experiments", "benchmarks")
    for path in sorted((ROOT / package).rglob("*.py"))
    if PROMPT.search(path.read_text())
]


@pytest.mark.parametrize("page", [p for p in PAGES if EXAMPLE.search(p.read_text())], ids=lambda p: p.name)
def test_the_examples_of_a_page_run_in_order_in_an_empty_folder(page, tmp_path):
    assert run_page(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_files_and_headings_that_exist(page):
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_the_files_that_the_architecture_page_names_exist():
    folders = ("coium", "baselines", "experiments", "tests")
    known = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.py")]
    named = re.findall(r"[\w/]+\.py\b", (ROOT / "docs/architecture.md").read_text())
    assert named
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in known)] == []


@pytest.mark.parametrize("name", MODULES_WITH_EXAMPLES)
def test_the_examples_in_docstrings_hold(name):
    failed, tried = doctest.testmod(import_module(name))
    assert (failed, tried) == (0, len(PROMPT.findall(Path(sys.modules[name].__file__).read_text())))
