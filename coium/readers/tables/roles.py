"""Decide which column of a sales table plays which role, or say what the user must name."""

from __future__ import annotations

from coium.readers.messages import listed, log, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.numbers import is_number
from coium.readers.tables.table import Table

_FLAGS = (
    "Name them with --transaction COL --item COL, and --utility COL or --quantity COL with --price COL or "
    "--profits FILE. If this is not a sales table under a header, pass --input-format baskets or matrix."
)
_AMOUNT_FLAGS = "Pass --utility COL, or --quantity COL with --price COL or --profits FILE."


def choose_columns(table: Table, options: Options) -> dict[str, int]:
    """The position of each role's column. With no amount among them, every row is one unit."""
    named = {role: table.find(role, name) for role, name in options.columns.items()}
    chosen = dict(named)

    def candidates(role: str) -> list[int]:
        return [at for at in table.with_role(role) if at not in chosen.values()]

    def pick(role: str, found: list[int], advice: str) -> None:
        if len(found) != 1:
            either = f": it could be any of {listed([table.header[at] for at in found])}" if found else ""
            raise table.refuse(f"cannot tell which column is the {role}{either}", advice)
        chosen[role] = found[0]

    flags = _FLAGS
    if any(map(is_number, table.header)):
        flags += " If those are the cells of a first sale, add a header line above it."
    if "transaction" not in chosen:
        pick("transaction", candidates("transaction"), flags)
    if "item" not in chosen:
        named_too = [at for at in table.with_role("item") if at == chosen.get("names")]
        pick("item", candidates("item") or named_too or table.with_role("description"), flags)
    found = {role: candidates(role) for role in ("utility", "quantity", "price")}
    for role in _amount_roles(table, options, chosen, found):
        pick(role, found[role], _AMOUNT_FLAGS)

    _check_distinct(table, chosen)
    if picked := [f"--{role} {quoted(table.header[at])}" for role, at in chosen.items() if role not in named]:
        log.info("%s: using %s", table.name, " ".join(picked))
    if options.profits is None and not {"utility", "price"} & set(chosen):
        worth = "the quantity" if "quantity" in chosen else "1 for each row"
        if "quantity" in chosen and found["price"]:
            worth += f"; for money, add --price {quoted(table.header[found['price'][0]])}"
        log.info("%s: no price or profits are given, so utility is %s", table.name, worth)
    return chosen


def _amount_roles(
    table: Table, options: Options, chosen: dict[str, int], found: dict[str, list[int]]
) -> list[str]:
    """The amounts that are still to be picked from their headers."""
    if "utility" in chosen or "quantity" in chosen:
        return []
    if "price" in chosen:
        return ["quantity"]
    present = [role for role, columns in found.items() if columns]
    if options.profits is not None:
        if "quantity" in present:
            return ["quantity"]
    elif "utility" in present:
        if "price" in present:
            raise table.refuse(
                "the utility could be a column of its own, or come from the price", _AMOUNT_FLAGS
            )
        return ["utility"]
    elif present == ["quantity", "price"]:
        return present

    # An amount is missing, and a column of numbers under an unknown header could be that amount.
    usable = present if options.profits is None else []
    known = {*chosen.values(), *(at for role in usable for at in found[role])}
    if options.profits is not None:
        known |= set(found["price"])
    others = [table.header[at] for at in range(len(table.header)) if at not in known and table.is_numeric(at)]
    if others := [header for header in others if header]:
        cause = f"cannot tell whether the numbers in {listed(others)} are amounts"
        if usable or not {"transaction", "item"} <= set(options.columns):
            raise table.refuse(cause, f"{_AMOUNT_FLAGS} To count rows, pass only --transaction and --item.")
        warn(f"{table.name}: {cause}, so each row counts as one unit. {_AMOUNT_FLAGS}")
    return usable


def _check_distinct(table: Table, chosen: dict[str, int]) -> None:
    roles: dict[int, str] = {}
    for role, at in chosen.items():
        if role != "names" and roles.setdefault(at, role) != role:
            raise table.refuse(f"--{roles[at]} and --{role} are both {quoted(table.header[at])}")
