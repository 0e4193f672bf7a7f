"""Decide which column of a sales table plays which role, or say what the user must name.

A header makes a column a candidate for a role, and its content can rule it out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from coium.errors import InputError
from coium.readers.messages import listed, log, quoted, warn
from coium.readers.options import Options, is_file
from coium.readers.tables.headers import is_no_amount, is_vague_key
from coium.readers.tables.lists import likely_separator, split_list
from coium.readers.tables.numbers import is_number, rough_value
from coium.readers.tables.table import Table

AMOUNTS = ("utility", "quantity", "price")


@dataclass(frozen=True)
class Roles:
    """Positions of columns. With no `keys`, each row is a transaction; with no `factors`, it is worth 1."""

    keys: list[int]  # together they identify the transaction
    columns: dict[str, int]  # by role, with those that only serve as evidence
    factors: list[str]  # the roles whose product is the utility
    has_lists: bool  # in the item column


def choose_roles(table: Table, options: Options) -> Roles:
    return _Choice(table, options).roles()


class _Choice:
    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options = table, options
        self.keys = [table.find("transaction", name) for name in options.each("transaction")]
        self.columns = {
            role: table.find(role, name)
            for role in ("item", *AMOUNTS, "discount", "customer")
            for name in options.each(role)
        }
        names = options.names
        if isinstance(names, str | int) and (table.called(str(names)) or not is_file(str(names))):
            self.columns["names"] = table.find("names", str(names))
        self.picked: list[str] = []
        self.has_lists = False

    def roles(self) -> Roles:
        table, options, columns = self.table, self.options, self.columns
        found = [] if self.keys else self._key_candidates()
        self.keys = self.keys or (found if len(found) == 1 else [])
        items = [columns["item"]] if "item" in columns else self._item_candidates()
        self.has_lists = len(items) == 1 and bool(options.item_separator or table.content(items[0]).is_list)
        if not options.each("transaction") and (found or not self.has_lists):
            self._pick("transaction", found)
        if "item" not in columns:
            columns["item"] = self._pick("item", items)
        factors = self._factors()
        if options.returns and "customer" not in columns and (found := self._candidates("customer")):
            columns["customer"] = self._pick("customer", found)
        self._check()
        if self.picked:
            names = self._fullest(self._candidates("description")) if options.names is None else []
            hint = f"; to show names, add --names {self._header(names[0])}" if names else ""
            log.info("%s: using %s%s", table.name, " ".join(self.picked), hint)
        if options.profits is None and not {"utility", "price"} & set(factors):
            worth = "the quantity" if factors else "1 for each item"
            if factors and (prices := self._candidates("price")):
                worth += f"; for money, add --price {self._header(prices[0])}"
            log.info("%s: no price or profits are given, so utility is %s", table.name, worth)
        if not self.has_lists:
            for role in ("quantity", "price", "currency"):
                if role not in columns and (found := self._candidates(role)):
                    columns[role] = found[0]
        return Roles(self.keys, columns, factors, self.has_lists)

    def _header(self, at: int) -> str:
        return quoted(self.table.header[at])

    def _free(self) -> list[int]:
        return [at for at in range(len(self.table.header)) if at not in (*self.keys, *self.columns.values())]

    def _candidates(self, role: str) -> list[int]:
        return [at for at in self._free() if self.table.roles[at] == role]

    def _fullest(self, *ranks: list[int]) -> list[int]:
        """The columns of the best rank that has any which is about as full as the fullest of all."""
        sizes = {at: len(self.table.content(at).filled) for rank in ranks for at in rank}
        most = max(sizes.values(), default=0)
        if self.table.sample and not most:
            return []
        kept = ([at for at in rank if sizes[at] >= most * 0.75] for rank in ranks)
        return next(filter(None, kept), [])

    def _key_candidates(self) -> list[int]:
        table = self.table
        vague = [at for at in self._free() if is_vague_key(table.header[at]) and table.content(at).is_key]
        headed = [at for at in self._candidates("transaction") if not table.content(at).is_list]
        return self._fullest(headed, vague)

    def _is_counter(self, at: int) -> bool:
        orders = list(zip(*(self.table.content(key).labels for key in self.keys), strict=True))
        return bool(self.keys) and self.table.content(at).is_counter(orders)

    def _item_candidates(self) -> list[int]:
        table, separator = self.table, self.options.item_separator
        codes = self._candidates("item") or [
            at for at in table.with_role("item") if at == self.columns.get("names")
        ]
        ranks = [[at for at in codes if not self._is_counter(at)], table.with_role("description"), codes]
        lists = [
            at
            for at in self._free()
            if table.content(at).is_list
            or (separator and any(separator in label for label in table.content(at).labels))
        ]
        if separator and lists:
            ranks = [[at for at in rank if at in lists] for rank in ranks]
        found = self._fullest(*ranks) or lists
        if len(found) == 1 and found[0] in codes and self._is_counter(found[0]) and self._free() != found:
            warn(
                f"{table.name}: {self._header(found[0])} seems to number the lines of each transaction; "
                "name the column of products with --item"
            )
        return found

    def _pick(self, role: str, found: list[int]) -> int:
        if len(found) != 1:
            raise self._cannot_tell(role, found)
        self.picked.append(f"--{role} {self._header(found[0])}")
        return found[0]

    def _cannot_tell(self, role: str, found: list[int]) -> InputError:
        table, cause = self.table, f"cannot tell which column is the {role}"
        advice = f"Name it with --{role} COL."
        if found:
            return table.refuse(
                f"{cause}: it could be any of {listed([table.header[at] for at in found])}", advice
            )
        if empty := self._candidates(role):
            cause += f", as {self._header(empty[0])} is empty"
        if role == "transaction":
            advice += " Repeat the flag if it takes several columns, such as a customer and a date."
            for at in self._free():
                if separator := likely_separator({*table.content(at).labels}):
                    advice += (
                        f" If {self._header(at)} lists whole baskets, pass --item-separator {separator!r}."
                    )
        if not any(table.roles):
            advice += " If this is not a sales table under a header, pass --input-format baskets or matrix."
        elif self._free() and all(table.content(at).is_numeric for at in self._free()):
            advice += " If there is a column for each item, pass --input-format matrix."
        if any(map(is_number, table.header)):
            advice += " If the first row is a sale, add a header line above it."
        return table.refuse(cause, advice)

    def _factors(self) -> list[str]:
        columns = self.columns
        if "utility" in columns:
            return ["utility"]
        if "quantity" in columns:
            return [role for role in AMOUNTS if role in columns]
        found = self._amount_candidates()
        if self.options.profits is not None or "price" in columns:
            factors = ["quantity"] if found["quantity"] else []
            is_complete = bool(factors)
        elif found["utility"] and found["price"]:
            found["utility"] = self._line_totals(found)
            factors, is_complete = ["utility"], True
        else:
            factors = ["utility"] if found["utility"] else [role for role in AMOUNTS if found[role]]
            is_complete = factors in (["utility"], ["quantity", "price"])
        for role in factors:
            columns[role] = self._pick(role, found[role])
        if not is_complete and not self.has_lists:
            self._check_other_numbers()
        return [role for role in AMOUNTS if role in columns]

    def _amount_candidates(self) -> dict[str, list[int]]:
        table, items = self.table, self.table.content(self.columns["item"]).labels
        found = {role: self._candidates(role) for role in AMOUNTS}
        if self.has_lists:
            # An amount for a whole list says nothing about its items.
            unfit = [
                at
                for own in found.values()
                for at in own
                if self._widths(at) != self._widths(self.columns["item"])
            ]
            if unfit:
                warn(f"{table.name}: {self._header(unfit[0])} is not used, as it has no amount for each item")
            return {role: [at for at in own if at not in unfit] for role, own in found.items()}
        # What belongs to a whole order is often written on its first line alone.
        sizes = {
            at: sum(bool(item and label) for item, label in zip(items, table.content(at).labels, strict=True))
            for own in found.values()
            for at in own
        }
        for rivals in (("utility", "price"), ("quantity",)):
            most = max((sizes[at] for role in rivals for at in found[role]), default=0)
            found |= {role: [at for at in found[role] if sizes[at] == most] for role in rivals}
        return found

    def _widths(self, at: int) -> list[int]:
        return [
            len(split_list(label, self.options.item_separator)) for label in self.table.content(at).labels
        ]

    def _line_totals(self, found: dict[str, list[int]]) -> list[int]:
        """A table that has both amounts and prices is clear only if they agree."""
        if len(found["utility"]) == len(found["quantity"]) == len(found["price"]) == 1:
            columns = (map(rough_value, self.table.content(found[role][0]).labels) for role in AMOUNTS)
            gaps = [abs(total - units * price) for total, units, price in zip(*columns, strict=True)]
            if any(gap < 0.006 for gap in gaps) and not any(gap >= 0.006 for gap in gaps):
                return found["utility"]
        units = f"--quantity {self._header(found['quantity'][0])} " if found["quantity"] else ""
        raise self.table.refuse(
            "the utility could be a column of its own, or come from the price",
            f"Pass --utility {self._header(found['utility'][0])}, "
            f"or {units}--price {self._header(found['price'][0])}.",
        )

    def _check_other_numbers(self) -> None:
        """An amount is missing, and a column of numbers under an unknown header could be that amount."""
        table, options, columns = self.table, self.options, self.columns
        others = [
            table.header[at]
            for at in self._free()
            if table.header[at]
            and table.roles[at] in (None, "quantity")
            and not is_no_amount(table.header[at])
            and table.content(at).is_numeric
            and not table.content(at).is_flag
            and not self._is_counter(at)
        ]
        if not others:
            return
        cause = f"cannot tell whether the numbers in {listed(others)} are amounts"
        if "price" in columns:
            price = self._header(columns["price"])
            advice = (
                f"If one is the quantity, pass --quantity COL --price {price}; if not, --utility {price}."
            )
        elif "quantity" in columns:
            units = f"--quantity {self._header(columns['quantity'])}"
            advice = f"If one is the price, pass --price COL, or --utility COL for a total; if not, {units}."
        else:
            advice = "If so, name them with --quantity COL, --price COL or --utility COL."
        is_named = options.transaction is not None and options.item is not None
        if options.price is not None or (is_named and not {"price", "quantity"} & set(columns)):
            warn(f"{table.name}: {cause}, so each row counts as one unit. {advice}")
        elif {"price", "quantity"} & set(columns):
            raise table.refuse(cause, advice)
        else:
            raise table.refuse(cause, f"{advice} To count rows, pass {self._naming(self.keys)}.")

    def _naming(self, keys: Sequence[int]) -> str:
        flags = [f"--transaction {self._header(at)}" for at in keys]
        return " ".join([*flags, f"--item {self._header(self.columns['item'])}"])

    def _check(self) -> None:
        table, roles = self.table, dict.fromkeys(self.keys, "transaction")
        for role, at in self.columns.items():
            if role not in ("names", "customer") and roles.setdefault(at, role) != role:
                raise table.refuse(f"--{roles[at]} and --{role} are both {self._header(at)}")
        for at, role in roles.items():
            if at in table.lacking:
                raise table.lacking[at].refuse(
                    f"no column is called {self._header(at)}, which is the {role} in the other files",
                    "Give them all the same headers.",
                )
