"""What was found, in the few sentences that head the page and end the command."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from coium.output.text import columns, counted
from experiments.paper import claims, published
from experiments.paper.estimates import largest, mean, smallest
from experiments.report import counts, numbers
from experiments.report.cells import Cell, by_algorithm, by_problem, grouped, in_study, outcome
from experiments.report.findings import claim_pairs, judge
from experiments.report.formats import text_of
from experiments.report.tables import checks, paper, peers, variants

# By race: how its sentence starts, and what it calls CoIUM.
_RACES = {
    "printed": ("With the algorithms as the paper prints them", "CoIUM (incomplete)"),
    "tuned": ("With all three exact and tuned", "CoIUM"),
}
_COUNTS_ON = {
    "paper": "On the paper's own files",
    "redrawn": "With redrawn quantities",
    "other": "With other utilities and fitted thresholds",
}


def findings(cells: Sequence[Cell]) -> list[str]:
    """A sentence or two on each question that these runs can answer."""
    if not cells:
        return ["There are no runs to report."]
    races = list(_races(cells))
    return [*_counts(cells), *(races or _fastest(cells)), *_losses(cells), *_peers(cells), _agreement(cells)]


def caveats(cells: Sequence[Cell]) -> list[str]:
    """How many runs there are, and what limits them."""
    if not cells:
        return []
    outcomes = Counter(outcome(run) for cell in cells for run in cell.runs)
    ordered = sorted(outcomes, key=lambda name: (name != "ok", name))
    lines = [f"Runs: {', '.join(f'{outcomes[name]:,} {name}' for name in ordered)}. Cells: {len(cells):,}."]
    noisy, shared = sum(cell.noisy for cell in cells), sum(cell.shared_machine for cell in cells)
    if noisy or shared:
        lines.append(f"Noisy cells: {noisy:,}. Cells that shared the machine: {shared:,}.")
    if all(len(cell.runs) == 1 for cell in cells):
        lines.append("Each cell ran once, so its time is rough.")
    if len(setups := {setup for cell in cells for setup in cell.runtime.setups | cell.memory.setups}) > 1:
        lines.append(
            f"The runs come from {len(setups)} combinations of machine and versions of Python, NumPy and "
            f"Numba. A value that mixes them is marked {numbers.MIXED}, and may mislead."
        )
    return lines


def candidate_table(cells: Sequence[Cell]) -> list[str]:
    """For the terminal: the race as printed beside the paper's table, a block per dataset and minCor."""
    comparable = [cell for cell in cells if cell.problem.dataset.utilities in ("paper", "redrawn")]
    table = paper.candidates_vs_paper(comparable)
    rows = [list(map(text_of, row)) for row in table.rows]
    lines = []
    for (dataset, min_cor), block in grouped(rows, lambda row: (row[0], row[1])).items():
        labelled = [(f"{dataset}, minCor {min_cor}", list(table.columns[4:]))]
        for algorithm, own in grouped(block, lambda row: row[2]).items():
            if len(own) == 1:
                labelled.append((f"{algorithm}: {own[0][3]}", own[0][4:]))
            else:
                labelled += [(algorithm, [""] * published.STEPS), *((f"  {row[3]}", row[4:]) for row in own)]
        labels, values = zip(*labelled, strict=True)
        width = max(len(label) for label, fields in labelled if any(fields))
        lines += [
            f"{label:{width}}  {line}".rstrip() for label, line in zip(labels, columns(values), strict=True)
        ]
        lines.append("")
    return lines


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _counts(cells: Sequence[Cell]) -> Iterator[str]:
    tests = [each for each in counts.compare(cells) if not each.fitted]
    for utilities, start in _COUNTS_ON.items():
        if own := [each for each in tests if each.cell.problem.dataset.utilities == utilities]:
            known = [abs(each.deviation) for each in own if each.deviation is not None]
            if utilities == "paper":
                result = f"{known.count(0)} of {len(own)} candidate counts equal the published ones"
                largest = f"{max(abs(each.difference or 0) for each in own):,.0f}"
            else:
                close = f"are within {counts.CLOSE:.0%} of the published ones"
                result = f"{sum(each.close for each in own)} of {len(own)} candidate counts {close}"
                largest = f"{max(known, default=0):.1%}"
            differing = f"; the largest difference is {largest}" if any(known) else ""
            failed = f"; {len(own) - len(known)} did not finish" if len(known) < len(own) else ""
            yield f"{start}, {result}{differing}{failed}."


def _races(cells: Sequence[Cell]) -> Iterator[str]:
    judged = judge(cells)
    for race, own in sorted(grouped(judged, lambda finding: finding.race).items()):
        speeds = filter(None, (_speed(cells, race, name) for name in claims.BASELINES))
        verdicts = Counter(finding.verdict for finding in own)
        tally = [_tallied(verdicts[verdict], verdict) for verdict in claims.VERDICTS if verdicts[verdict]]
        start, coium = _RACES[race]
        sentences = [f"{'it' if at else coium} is {speed}." for at, speed in enumerate(speeds)]
        first, *rest = [*sentences, f"of {counted(len(own), 'claim')}, {_listed(tally)}."]
        yield " ".join([f"{start}, {first}", *(each[0].upper() + each[1:] for each in rest)])
    limits = {
        "Slices of a dataset settle no claim.": any(each.dataset.slice for each in judged),
        'Data marked "other utilities" settles no claim.': any(
            each.dataset.utilities not in ("paper", "redrawn") for each in judged
        ),
        "Some verdicts rest on only part of the paper's thresholds.": not all(
            each.whole_grid for each in judged
        ),
    }
    if any(limits.values()):
        yield " ".join(limit for limit, applies in limits.items() if applies)


def _tallied(times: int, verdict: str) -> str:
    if verdict in (claims.TOO_CLOSE, claims.UNTESTABLE):
        return f"{times} {'is' if times == 1 else 'are'} {verdict}"
    return f"{times} {verdict if times == 1 else verdict.replace('holds', 'hold').replace('does', 'do')}"


def _speed(cells: Sequence[Cell], race: str, baseline: str) -> str:
    """For example "faster than CoUPM on Retail, and slower on Chess"."""
    datasets: dict[str, list[str]] = {"faster": [], "slower": [], "not clearly faster or slower": []}
    for name in published.DATASETS:
        if pairs := claim_pairs(cells, name, baseline, race):
            ratio = mean([theirs.runtime / ours.runtime for theirs, ours in pairs])
            side = (
                "faster" if ratio.low > 1 else "slower" if ratio.high < 1 else "not clearly faster or slower"
            )
            datasets[side].append(pairs[0][0].problem.dataset.label + numbers.MIXED * ratio.mixed)
    sides = [(side, labels) for side, labels in datasets.items() if labels]
    title = published.ALGORITHMS[baseline]
    if len(sides) == 1 and len(sides[0][1]) > 2:
        return f"{sides[0][0]} than {title} on all {len(sides[0][1])} datasets"
    return "; ".join(
        f"{side}{'' if at else f' than {title}'} on {_listed(labels)}"
        for at, (side, labels) in enumerate(sides)
    )


def _fastest(cells: Sequence[Cell]) -> Iterator[str]:
    contests = [own for own in by_problem(in_study(cells, "grid")).values() if len(own) > 1]
    finishers = [[cell for cell in own if cell.runtime.measured] for own in contests]
    winners = [min(own, key=lambda cell: cell.runtime.least) for own in finishers if own]
    if winners:
        wins = sorted(by_algorithm(winners).items(), key=lambda pair: -len(pair[1]))
        shares = [f"{algorithm.label} on {len(own)}" for algorithm, own in wins]
        yield f"Of {counted(len(contests), 'problem')}, the shortest time went to {_listed(shares)}."


def _losses(cells: Sequence[Cell]) -> Iterator[str]:
    compared = [each for each in variants.printed_losses(cells) if each.lost is not None]
    if losing := [each for each in compared if each.lost]:
        worst = max(losing, key=lambda each: each.lost or 0)
        yield (
            f"CoIUM as printed is incomplete: it loses results on {len(losing)} of "
            f"{counted(len(compared), 'problem')}, at most {worst.lost:,.0f} of "
            f"{worst.exact.patterns.least:,.0f} on {worst.exact.problem.label}."
        )


def _peers(cells: Sequence[Cell]) -> Iterator[str]:
    jobs = by_problem(in_study(cells, "peers")).values()
    speed_ups = [peers.speed_ups(job, "command_time") for job in jobs]
    for algorithm in by_algorithm(peers.timed_as(cells, "command_time")):
        if ratios := [each[algorithm] for each in speed_ups if algorithm in each]:
            ends = dict.fromkeys(numbers.point(end(ratios), "×").text for end in (smallest, largest))
            yield (
                f"Command against command on {counted(len(ratios), 'job')}, {algorithm.label} is "
                f"{' to '.join(ends)} as fast as the fastest other program."
            )


def _agreement(cells: Sequence[Cell]) -> str:
    agreeing, differing = map(len, checks.compared_problems(cells))
    if differing:
        return f"Exact miners DISAGREE on {differing:,} of {agreeing + differing:,} compared problems."
    if agreeing:
        return f"Exact miners agree on {agreeing:,} of {agreeing:,} compared problems."
    return "No problem was finished by two exact miners, so no answer was cross-checked."
