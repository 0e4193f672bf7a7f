from pathlib import Path

import coium
from coium.dependencies import source_files

ROOT = Path(coium.__file__).parents[1]


def test_the_code_of_a_miner_is_what_it_imports_and_no_more():
    def files(target):
        return {path.relative_to(ROOT).as_posix() for path in source_files(target, [])}

    assert {"baselines/coupm/search.py", "coium/search/correlation.py", "coium/database.py"} <= files(
        "baselines.coupm.coupm"
    )
    unrelated = (
        "coium/fast",
        "coium/readers",
        "coium/cli",
        "coium/output/plot",
        "baselines/cohui",
        "experiments",
    )
    assert not [name for name in files("baselines.coupm.coupm") if name.startswith(unrelated)]
    assert "coium/fast/search.py" in files("coium.mine")


def test_the_code_of_a_package_follows_relative_imports(tmp_path):
    sources = {
        "__init__": "SPEED = 1",
        "miner": "import numpy\nfrom . import steps",
        "steps": "from .deep.bound import bound",
        "deep/bound": "",
        "unused": "",
    }
    for name, source in sources.items():
        (tmp_path / "kit" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "kit" / f"{name}.py").write_text(source)
    found = {path.stem for path in source_files("kit.miner.mine", [str(tmp_path)])}
    assert found == {"__init__", "miner", "steps", "bound"}


def test_a_library_of_another_environment_is_no_part_of_a_miner(tmp_path, monkeypatch):
    elsewhere = tmp_path / "lib" / "site-packages"
    elsewhere.mkdir(parents=True)
    (elsewhere / "big_library.py").touch()
    (tmp_path / "borrower.py").write_text("import big_library")
    monkeypatch.syspath_prepend(elsewhere)
    assert source_files("borrower.mine", [str(tmp_path)]) == [tmp_path / "borrower.py"]


def test_an_import_is_found_wherever_it_stands(tmp_path):
    (tmp_path / "scattered.py").write_text(
        'import early\n\ndef mine():\n    import inside\n\nimport late\nNOTE = """\n\nin a string"""\n'
    )
    for name in ("early", "inside", "late", "unused"):
        (tmp_path / f"{name}.py").touch()
    found = {path.stem for path in source_files("scattered.mine", [str(tmp_path)])}
    assert found == {"scattered", "early", "inside", "late"}
