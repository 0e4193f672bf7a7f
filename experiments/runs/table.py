"""runs.csv: one row per run, with everything that a report needs."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Mapping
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
    "mining_options": "str",  # JSON with sorted keys: those that differ from the default, so {} for none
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
    # A ratio between a program and another miner compares like with like only within one of these two.
    "search_s": "float64",  # from loaded data to all results; missing for a program that does not report it
    "command_s": "float64",  # from starting a program to its exit; missing for a Python miner
    "cause": "str",  # why the status is not ok
    "skipped": "bool",  # not run, because a cell with less work timed out; its status is timeout
    "shared_machine": "bool",  # other work was seen on the machine during the run
    "timeout_s": "float64",  # the lower bound on the runtime of a run that timed out
    "memory_limit_mb": "float64",  # the cap on process_peak_mb
    "memory_status": "str",  # of the untimed pass: one of STATUSES, or empty where none was taken
    "studies": "str",  # those of STUDIES that use this run, joined by |; see `in_study`
    "min_util": "float64",  # min_util_abs as a share of the total utility of the transactions mined
    "grid_origin": "str",  # what the dataset's config says of its grid, or given (by a study or command)
    # The algorithm
    "algorithm_title": "str",
    "exact": "bool",  # it claims to find every result, and so must agree with the others that do
    "role": "str",  # one of ROLES: paper is the paper's algorithms, other is a user's
    "race": "str",  # printed or tuned for the paper's algorithms, and otherwise empty
    "variant_of": "str",  # for a variant or an ablation, the algorithm that it alters
    "switched_off": "str",  # for an ablation, the option that is false
    "options": "str",  # JSON
    "code": "str",  # a hash of the algorithm's source
    # The dataset. Its statistics and fingerprint are those of the transactions mined, so of the fraction.
    "dataset_title": "str",
    "dataset_kind": "str",  # dense or sparse
    "paper_dataset": "str",  # which of the paper's datasets it stands for, if any
    "utilities": "str",  # paper, redrawn or other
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
    "versions": "str",  # of Python, coium, Numba and NumPy
    "memory_versions": "str",  # those of the untimed pass, which a later command may have taken
    "commit": "str",  # empty outside a checkout; ends in +changes if the source differed from it
    "command": "str",  # reproduces the run; free of local paths
    "finished": "str",  # UTC, ISO 8601
    "key": "str",  # the record is runs/KEY.json
    "format": "Int64",
}

Row = Mapping[Any, Any]

_FIRST_PAPER_DATASETS = {
    **{name: name for name in ("chess", "mushroom", "retail", "t10i4d100k", "t40i10d100k", "bmspos")},
    "t40i10d100k_slice": "t40i10d100k",
    "bmspos_slice": "bmspos",
}
# The columns that version 0.1.0 did not store, and their values for one of its runs.
_ADDED: dict[str, Callable[[Row], Any]] = {
    "mining_options": lambda row: "{}",
    "race": lambda row: "tuned" if row["algorithm"] in ("coium", "coupm", "cohui_miner") else "",
    "paper_dataset": lambda row: _FIRST_PAPER_DATASETS.get(row["dataset"], ""),
    "utilities": lambda row: "other",
    "memory_versions": lambda row: row.get("versions") if row.get("memory_status") else "",
    # Its rows do not say whether a user's algorithm was a function or a program.
    "search_s": lambda row: None if row.get("role") in ("peer", "other") else row.get("runtime_s"),
    "command_s": lambda row: (
        row.get("wall_s") if (row["algorithm"], row["status"]) == ("spmf_efim", "ok") else None
    ),
}

# Runs that agree in these mined the same problem, so the exact ones must have the same digest.
PROBLEM = ["dataset", "fraction", "min_util_abs", "min_cor", "mining_options"]
# Runs that agree in these are repeats.
CELL = [*PROBLEM, "algorithm"]


def upgraded(row: Row) -> dict[str, Any]:
    """A record or a row, with the columns that an earlier version did not store."""
    return {name: value_for(row) for name, value_for in _ADDED.items()} | dict(row)


def write(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """Replace `path` with the rows. None, or a lacking column without a default, is an empty field."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(COLUMNS), lineterminator="\n")
    writer.writeheader()
    writer.writerows(upgraded(row) | {"format": FORMAT} for row in rows)
    with replacing(path) as file:
        file.write(text.getvalue().encode("utf-8", "replace"))


def read(path: Path) -> pd.DataFrame:
    """The table with the types of COLUMNS. Names stay text, also `NA` and `007`."""
    import pandas as pd

    try:
        runs = pd.read_csv(path, dtype=str, keep_default_na=False)
        if lacking := [name for name in [*CELL, "status"] if name not in {*runs, *_ADDED}]:
            raise ValueError(f"it has no column {', '.join(lacking)}")
        if absent := [name for name in _ADDED if name not in runs]:
            rows = runs.to_dict("records")
            for name in absent:
                runs[name] = pd.Series([_ADDED[name](row) or "" for row in rows], dtype=str)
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
