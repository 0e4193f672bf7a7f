"""The few sentences that head the page and end the command."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from experiments.report import claims
from experiments.report.cells import Cell, outcome
from experiments.report.tables.checks import compared_problems
from experiments.report.tables.paper import candidate_verdict


def summarise(cells: Sequence[Cell]) -> list[str]:
    runs = [run for cell in cells for run in cell.runs]
    if not runs:
        return ["There are no runs to report."]
    outcomes = ", ".join(
        f"{times:,} {name}"
        for name, times in sorted(
            Counter(map(outcome, runs)).items(), key=lambda pair: (pair[0] != "ok", pair)
        )
    )
    lines = [
        f"Runs: {outcomes}. Cells: {len(cells):,}.",
        _agreement(cells),
        candidate_verdict(cells),
        _claims(cells),
    ]
    noisy, shared = sum(cell.noisy for cell in cells), sum(cell.shared_machine for cell in cells)
    if noisy or shared:
        lines.append(f"Noisy cells: {noisy:,}. Cells that shared the machine: {shared:,}.")
    if all(len(cell.runs) == 1 for cell in cells):
        lines.append("Each cell ran once, so its spread is unknown.")
    if (machines := len({run.machine for run in runs} - {""})) > 1:
        lines.append(
            f"The runs come from {machines} different machines, so their times may not be comparable."
        )
    return [line for line in lines if line]


def _agreement(cells: Sequence[Cell]) -> str:
    agreeing, differing = map(len, compared_problems(cells))
    if differing:
        return f"Exact miners DISAGREE on {differing:,} of {agreeing + differing:,} compared problems."
    if agreeing:
        return f"Exact miners agree on {agreeing:,} of {agreeing:,} compared problems."
    return "No problem was finished by two exact miners, so no answer was cross-checked."


def _claims(cells: Sequence[Cell]) -> str:
    findings = claims.judge(cells)
    if not any(finding.cells for finding in findings):
        return ""
    counts = Counter(finding.verdict for finding in findings)
    tally = ", ".join(f'{counts[verdict]} "{verdict}"' for verdict in claims.VERDICTS)
    return f"Verdicts on the paper's {len(findings)} claims: {tally}."
