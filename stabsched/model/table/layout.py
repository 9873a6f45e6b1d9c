"""Which columns hold times: one set of them in the long form, and a set for each machine in the wide form."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ..errors import InputError
from .cells import is_numeric
from .grid import HEAD
from .header import DEVIATION, LOWER, UNIT, UPPER, Table, meanings, squash, unit
from .labels import label

SIDES = ("lower", "upper", "time", "deviation")
PER_JOB = ("weight", "release", "due")
_ASIDE = re.compile(
    "(?:notes?|comments?|remarks?|description|customer|client|totals?|sum|quantity|qty|priority|cost|price"
    f"|date|index|row|no|nr|number)(?:time|no|id|{UNIT})?|"
)
_WORDS = {
    "lower": f"{LOWER}|a",
    "upper": f"{UPPER}|b",
    "time": "nominal|time|duration",
    "deviation": DEVIATION,
}
_AFFIXES = [
    (side, re.compile(pattern, re.IGNORECASE))
    for side, words in _WORDS.items()
    for pattern in (
        r"(.+?)(?:[ _.:-]+| ?[(\[]|(?-i:(?<=\d)|(?<=[a-z])(?=[A-Z]))|(?=±))"
        rf"(?:{words})(?:[ _]?(?:bound|time))?[)\]]?",
        rf"(?:{words})(?:[ _]bound)?(?:[ _.:-]+|(?=\d))(.+)",
    )
]


@dataclass(frozen=True)
class Layout:
    """A table, and where its times are."""

    table: Table
    times: dict[str | None, dict[str, int]]  # machine (None in the long form): side: column
    ignored: list[int]  # named columns that hold numbers, and mean nothing to us

    @classmethod
    def of(cls, table: Table, form: str | None = None) -> Layout:
        """The layout that the headings show, or the given `form`, "long" or "wide"."""
        known, roles, headings = table.roles, dict(table.roles), table.headings
        if not len(table.body.cells):
            raise InputError("The table has no rows below its first. Give a header, then a row for each job.")
        top = [[cell for cell in column if cell != ""] for column in table.body.cells[:HEAD].T.tolist()]
        numeric = [any(map(is_numeric, cells)) for cells in top]
        sides = {side: roles[side] for side in SIDES if side in roles}
        if "time" in sides:  # a template's other columns may have been left empty
            sides = {side: c for side, c in sides.items() if top[c] or side == "time"}
        wide = form == "wide" or not (form or "machine" in roles or _one_machine(headings, sides, top))
        if wide:  # a machine may be called A or W
            short = ("job", "weight", "release") if form is None else ("job",)
            roles = {
                r: c for r, c in roles.items() if r not in SIDES and (len(headings[c]) > 1 or r in short)
            }
        first = next(c for c, cells in enumerate(top) if cells)
        labels = not headings[first] or not any(map(is_numeric, top[first]))
        if labels and "machine" not in roles and first not in roles.values():
            roles.setdefault("job", first)
        spare = [
            c
            for c, heading in enumerate(headings)
            if numeric[c] and c not in roles.values() and not _aside(heading)
        ]
        table = replace(table, roles=roles)
        if not wide:
            if "job" not in roles and "machine" in roles:
                raise _missing(table, "a column named job")
            layout = cls(
                table, {None: _complete(table, sides)}, [c for c in spare if all(map(is_numeric, top[c]))]
            )
        else:
            layout = cls(table, _machines(table, spare), [])
            # Without a header, the first row of numbers would pass for one.
            if "machine" in roles or not spare or ("job" not in known and any(map(is_numeric, headings))):
                raise _missing(table, "a header such as job, machine, lower, upper")
            plain = len(spare) == len(layout.times) and not re.fullmatch(r"(?i)m\w* ?[01]", headings[first])
            if "job" not in roles and plain and not form:  # the first column may hold the jobs' numbers
                raise _missing(table, 'a column named job, or format="wide" if every column is a machine')
            for c in range(spare[0], len(top)):
                if not headings[c] and top[c] and all(map(is_numeric, top[c])):
                    raise InputError(
                        f"Column {c + 1} has times but no heading. Name its machine, or delete it."
                    )
        layout._check_units()
        return layout

    def _check_units(self) -> None:
        roles, headings = self.table.roles, self.table.headings
        columns = [c for sides in self.times.values() for c in sides.values()]
        columns += [roles[role] for role in ("release", "due") if role in roles]
        units = {unit(headings[c]): headings[c] for c in columns}
        units.pop("", None)
        if len(units) > 1:
            one, other, *_ = units.values()
            raise InputError(
                f"The columns {one!r} and {other!r} are in different units. Convert them to one."
            )


def _aside(heading: str) -> bool:
    return bool(_ASIDE.fullmatch(squash(heading))) or (len(heading) > 1 and "job" in meanings(heading))


def _one_machine(headings: list[str], sides: dict[str, int], top: list[list[object]]) -> bool:
    """Whether these are bounds, and not machines that are called A, B and C or hold ranges."""
    if not sides or any(len(headings[c]) > 1 for c in sides.values()):
        return bool(sides)
    if sides.keys() == {"lower", "upper"}:
        ranges = any(re.search(r"\d *[-–±]|^[\[(]", label(cell)) for cell in top[sides["lower"]])
        return not ranges and "c" not in map(squash, headings)
    return "time" in sides and not any(len(h) == 1 and h.isalpha() and not meanings(h) for h in headings)


def _missing(table: Table, what: str) -> InputError:
    found = ", ".join(repr(heading[:30]) for heading in table.headings[:12] if heading)
    return InputError(f"The table needs {what}. Its headings are {found}.")


def _complete(table: Table, sides: dict[str, int]) -> dict[str, int]:
    """The columns that give both bounds."""
    if "lower" in sides and "upper" in sides:
        return {side: sides[side] for side in ("lower", "upper")}
    for side, other in (("lower", "upper"), ("upper", "lower")):
        if side in sides:
            raise _missing(table, f"a column of {other} bounds to go with {table.headings[sides[side]]!r}")
    if "time" not in sides:
        raise _missing(table, "columns named lower and upper, or one named time")
    return sides


def _machines(table: Table, columns: list[int]) -> dict[str | None, dict[str, int]]:
    """The wide form's machines: ``Saw``, or ``Saw min`` and ``Saw max``, or ``Saw`` and ``Saw ±``."""
    parts = {}
    for column in columns:
        name = re.sub(
            rf"(?i) ?[(\[](?:in )?(?:{UNIT}|%)\.?[)\]]$| ?%$", "", heading := table.headings[column]
        )
        readings = (
            (p.fullmatch(text), side) for text in (name, heading) for side, p in _AFFIXES if len(text) < 200
        )
        machine, side = next(((found[1], side) for found, side in readings if found), (name, "time"))
        parts[column] = name or heading, machine, side
    sides_of: dict[str, set[str]] = {}
    for _, machine, side in parts.values():
        sides_of.setdefault(machine.casefold(), set()).add(side)
    machines: dict[str | None, dict[str, int]] = {}
    spelling: dict[str, str] = {}
    for column, (name, machine, side) in parts.items():
        # "Oven A" and "Oven B" are two machines, and the "min" of "Saw (min)" alone is a unit.
        letter = re.search(r" [AB]$|^[AB] ", name)
        lone = len(sides_of[machine.casefold()]) == 1
        if letter or (lone and not re.search(r"(?i)(?:\b|_)(?:min|max|lower|upper)(?:\b|_)", name)):
            machine, side = name, "time"
        machine = spelling.setdefault(machine.casefold(), machine)
        if machines.setdefault(machine, {}).setdefault(side, column) != column:
            raise InputError(
                f"Two columns are headed {table.headings[column]!r}. Rename one, or use the long form."
            )
    return {machine: _complete(table, sides) for machine, sides in machines.items()}
