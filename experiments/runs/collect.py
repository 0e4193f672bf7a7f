"""From the records in a folder to the rows of runs.csv."""

from __future__ import annotations

import hashlib
import logging
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from experiments.runs.planning.plan import Cell
from experiments.runs.store import Record, Store
from experiments.runs.table import COLUMNS, PROBLEM, STUDIES, upgraded

# What makes an algorithm or a dataset of one name a different one.
_VERSION = ("code", "options", "whole_fingerprint")

_log = logging.getLogger("coium")


def note_sweep(store: Store, cells: Sequence[Cell], command: str) -> None:
    """Say what the names mean now and which studies use each cell: a reused record is never rewritten."""
    content = {
        "command": command,
        "began_ns": time.time_ns(),
        "algorithms": {cell.algorithm.name: cell.algorithm.columns() for cell in cells},
        "datasets": {cell.sample.spec.name: cell.sample.dataset_columns() for cell in cells},
        "cells": {
            cell.key: {"studies": list(cell.studies), "grid_origin": cell.grid_origin} for cell in cells
        },
    }
    store.put("sweeps", hashlib.sha256(repr(content["cells"]).encode()).hexdigest()[:24], content)


def current_rows(store: Store) -> list[dict[str, Any]]:
    """A row for each run, except those of code or data that a later command replaced."""
    records = sorted(store.all("runs"), key=lambda record: record["finished"])
    sweeps = sorted(store.all("sweeps"), key=lambda sweep: sweep["began_ns"])
    algorithms = {each["algorithm"]: {name: each[name] for name in _VERSION[:2]} for each in records}
    datasets = {each["dataset"]: {name: each[name] for name in _VERSION[2:]} for each in records}
    uses: dict[str, list[Record]] = defaultdict(list)
    for sweep in sweeps:
        algorithms |= sweep["algorithms"]
        datasets |= sweep["datasets"]
        for cell, use in sweep["cells"].items():
            uses[cell].append(use)

    passes = {record["key"]: record for record in store.all("memory")}
    rows = []
    for record in records:
        row = upgraded(record) | algorithms[record["algorithm"]] | datasets[record["dataset"]]
        if all(row[name] == record[name] for name in _VERSION):
            row |= _use(record, uses[record["cell"]]) | _memory(record, passes.get(record["cell"]))
            rows.append({name: row.get(name) for name in COLUMNS})
    if outdated := len(records) - len(rows):
        _log.info("Records of earlier code or data, kept but left out of the report: %d", outdated)
    return sorted(rows, key=lambda row: [row[name] for name in (*PROBLEM, "algorithm", "repeat")])


def _use(record: Record, uses: list[Record]) -> dict[str, str]:
    studies = {*record["studies"].split("|"), *(study for use in uses for study in use["studies"])}
    origins = [each["grid_origin"] for each in (record, *uses) if each["grid_origin"] != "given"]
    return {
        "studies": "|".join(study for study in STUDIES if study in studies),
        "grid_origin": origins[-1] if origins else "given",
    }


def _memory(record: Record, traced: Record | None) -> dict[str, Any]:
    if record["peak_memory_mb"] is not None:  # a program's, from the timed run
        return {"memory_status": "ok", "memory_versions": record["versions"]}
    if record["status"] == "ok" and traced:
        return {
            "peak_memory_mb": traced["peak_memory_mb"],
            "memory_status": traced["status"],
            "memory_versions": traced["versions"],
        }
    return {}


def tally(rows: Iterable[Mapping[Any, Any]]) -> str:
    """Such as "12 ok, 1 timeout, 3 skipped". A skipped run has the status timeout, but was never tried."""
    counts = Counter("skipped" if row["skipped"] else row["status"] for row in rows)
    return ", ".join(f"{count:,} {outcome}" for outcome, count in counts.most_common())


def disagreements(rows: Iterable[Mapping[Any, Any]]) -> list[str]:
    """A line for each problem that miners claiming to be exact, or repeats of one, answered differently."""
    answers: dict[tuple[Any, ...], dict[tuple[str, int], set[str]]] = defaultdict(lambda: defaultdict(set))
    for row in rows:
        if row["exact"] and row["status"] == "ok":
            answers[tuple(row[name] for name in PROBLEM)][row["digest"], row["patterns"]].add(
                row["algorithm"]
            )
    lines = []
    for (dataset, fraction, min_util, min_cor, options), found in answers.items():
        if len(found) > 1:
            sides = (
                f"{', '.join(sorted(names))} found {patterns:,} patterns (digest {digest[:8]})"
                for (digest, patterns), names in found.items()
            )
            share = "" if fraction == 1 else f" {fraction:.0%}"
            setting = "" if options == "{}" else f" {options}"
            lines.append(f"{dataset}{share} {min_util:.15g} / {min_cor:g}{setting}: {'; '.join(sides)}")
    return lines
