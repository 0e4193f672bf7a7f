import subprocess
import sys

import pytest

PROGRAM = """
import sys
from coium.cli.startup import start_lean
start_lean()
brought = sorted({"coverage", "importlib.metadata", "scipy", "yaml"} & sys.modules.keys())
import numba, yaml
assert numba.njit(lambda: 1)() == yaml.safe_load("1")  # compiling needs what was deferred
print(brought, numba.config.BOUNDSCHECK)
"""


@pytest.mark.parametrize(("config", "printed"), [(None, "[] None"), ("boundscheck: 1", "['yaml'] 1")])
def test_numba_brings_only_what_its_settings_need_and_the_rest_can_still_be_imported(
    tmp_path, config, printed
):
    if config:
        (tmp_path / ".numba_config.yaml").write_text(config)
    run = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True)
    assert (run.stdout.strip(), run.stderr) == (printed, "")
