import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_wheel_carries_its_configs_and_works_in_a_folder_with_the_same_names(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site, folder = tmp_path / "site", tmp_path / "work"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert {p.name for p in site.iterdir() if p.suffix != ".dist-info"} == {
        "coium",
        "baselines",
        "experiments",
    }

    for name in ("experiments", "conf"):
        (folder / name).mkdir(parents=True)
        (folder / name / "__init__.py").write_text("raise SystemExit('the wrong package')")
    program = "import experiments.cli as cli, sys; print(cli.__file__); sys.exit(cli.main())"
    command = [sys.executable, "-P", "-c", program, "experiment=demo", "task=plan"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.startswith(str(site))
    assert "synthetic_dense" in run.stdout
