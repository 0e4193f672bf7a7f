"""runs.csv: one row per run, with everything that a report needs."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coium.atomic import replacing
from coium.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
STATUSES = ("ok", "timeout", "out_of_memory", "error")
STUDIES = ("grid", "scalability", "ablation", "peers", "variants")
ROLES = ("paper", "fast", "variant", "ablation", "peer", "other")

# Name and pandas type. An empty field is "" in a `str` column, and missing in a numeric one.
COLUMNS = {
    # The run
    "dataset": "str",
    "fraction": "float64",  # the leading share of the transactions; below 1 only in the scalability study
    "algorithm": "str",
    "min_util_abs": "float64",  # in the units of the dataset
    "min_cor": "float64",
    "repeat": "Int64",  # from 0
    # Its outcome. Only `ok` rows have a runtime, an allocation peak, counts or a digest.
    "status": "str",  # one of STATUSES
    "runtime_s": "float64",
    "peak_memory_mb": "float64",  # the cell's untimed pass, in MiB; missing where none was taken or finished
    "process_peak_mb": "float64",
    "candidates": "Int64",  # missing for a miner that keeps no count
    "patterns": "Int64",
    "digest": "str",
    "cpu_s": "float64",  # of the process tree, over the span of runtime_s; of all of an external program
    "wall_s": "float64",  # the whole process, start-up included; for an external program, that program's
    "cause": "str",  # why the status is not ok
    "skipped": "bool",  # not run, because a cell with less work timed out; its status is timeout
    "shared_machine": "bool",  # other work was seen on the machine during the run
    "timeout_s": "float64",  # the lower bound on the runtime of a run that timed out
    "memory_limit_mb": "float64",  # the cap on process_peak_mb
    "memory_status": "str",  # of the untimed pass: one of STATUSES, or empty where none was taken
    "studies": "str",  # those of STUDIES that use this run, joined by |; see `in_study`
    "min_util": "float64",  # min_util_abs as a share of the total utility of the transactions mined
    "grid_origin": "str",  # fitted or chosen (by the dataset's config), or given (by a study or the command)
    # The algorithm
    "algorithm_title": "str",
    "exact": "bool",  # it claims to find every result, and so must agree with the others that do
    "role": "str",  # one of ROLES: paper is the paper's three, other is a user's
    "variant_of": "str",  # for a variant or an ablation, the algorithm that it alters
    "switched_off": "str",  # for an ablation, the option that is false
    "options": "str",  # JSON
    "code": "str",  # a hash of the algorithm's source
    # The dataset. Its statistics and fingerprint are those of the transactions mined, so of the fraction.
    "dataset_title": "str",
    "dataset_kind": "str",  # dense or sparse
    "slice": "bool",
    "synthetic": "bool",
    "transactions": "Int64",
    "items": "Int64",
    "mean_length": "float64",
    "max_length": "Int64",
    "density": "float64",  # mean_length / items
    "total_utility": "float64",
    "fingerprint": "str",
    # Where it comes from
    "machine": "str",  # processor, cores, memory and system
    "versions": "str",
    "commit": "str",  # empty outside a checkout; ends in +changes if the source differed from it
    "command": "str",  # reproduces the run; free of local paths
    "finished": "str",  # UTC, ISO 8601
    "key": "str",  # the record is runs/KEY.json
    "format": "Int64",
}

# Runs that agree in these mined the same problem, so the exact ones must have the same digest.
PROBLEM = ["dataset", "fraction", "min_util_abs", "min_cor"]
# Runs that agree in these are repeats.
CELL = [*PROBLEM, "algorithm"]


def write(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """Replace `path` with the rows. None, or a column that a row lacks, is an empty field."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(COLUMNS), lineterminator="\n")
    writer.writeheader()
    writer.writerows({**row, "format": FORMAT} for row in rows)
    with replacing(path) as file:
        file.write(text.getvalue().encode("utf-8", "replace"))


def read(path: Path) -> pd.DataFrame:
    """The table with the types of COLUMNS. Names stay text, also `NA` and `007`."""
    import pandas as pd

    try:
        runs = pd.read_csv(path, dtype=str, keep_default_na=False)
        if lacking := [name for name in [*CELL, "status"] if name not in runs]:
            raise ValueError(f"it has no column {', '.join(lacking)}")
        for name, kind in COLUMNS.items():
            column = runs[name] if name in runs else pd.Series("", runs.index, dtype=str)
            if kind == "bool":
                runs[name] = column.str.lower() == "true"
            elif kind == "str":
                runs[name] = column
            else:
                number = int if kind == "Int64" else float
                runs[name] = pd.Series([number(text) if text else None for text in column], dtype=kind)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is not a run table: {error}") from None
    if (runs["format"] > FORMAT).any():
        raise InputError(f"{path} was written by a later version of coium; upgrade to read it")
    return runs


def in_study(runs: pd.DataFrame, study: str) -> pd.DataFrame:
    """The rows that a study uses. Studies share a run when their cells coincide."""
    return runs.loc[[study in studies.split("|") for studies in runs["studies"]]]
