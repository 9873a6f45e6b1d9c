"""Which columns hold times: one set of them in the long form, and a set for each machine in the wide form."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ...model.errors import InputError
from .cells import is_numeric
from .grid import HEAD
from .header import DEVIATION, LOWER, UNIT, UPPER, Table, meanings, squash, unit
from .labels import DASHES, label

SIDES = ("lower", "upper", "time", "deviation")
PER_JOB = ("weight", "release", "due")
_NOTES = re.compile(
    "(?:notes?|comments?|remarks?|description|customer|client|totals?|sum|date|index|row|no|nr|number)"
    f"(?:time|no|id|{UNIT})?|"
)
_FIGURES = re.compile("quantity|qty|priority|cost|price|start|end")  # no machines, but not mere notes either
_WITH_UNIT = re.compile(rf"(?i)(?:\d[\d.,:±– -]*(?:{UNIT}|m)\.? ?)+|\d+:[\d:]+")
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
    ignored: list[int]  # columns that the user may expect to count

    @classmethod
    def of(cls, table: Table, form: str | None = None) -> Layout:
        """The layout that the headings show, or the given `form`, "long" or "wide"."""
        if not len(table.body.cells):
            raise InputError("The table has no rows below its first. Give a header, then a row for each job.")
        samples = [
            list(islice((cell for cell in column if cell != "" and cell not in DASHES), HEAD))
            for column in table.body.cells.T
        ]
        sides = {side: table.roles[side] for side in SIDES if side in table.roles}
        if "time" in sides:  # a template's other columns may have been left empty
            sides = {side: c for side, c in sides.items() if samples[c] or side == "time"}
        long = "machine" in table.roles or _one_machine(table.headings, sides, samples)
        if form == "long" or (long and not form):
            layout = _long(table, sides, samples)
        else:
            layout = _wide(table, samples, asked=bool(form))
        _check_units(layout)
        return layout


def _long(table: Table, sides: dict[str, int], samples: list[list[Any]]) -> Layout:
    if "machine" not in table.roles:
        table = _with_labels(table, samples)
    elif "job" not in table.roles:
        raise _missing(table, "a column named job")
    ignored = [c for c in _spare(table) if samples[c] and all(map(is_numeric, samples[c]))]
    return Layout(table, {None: _complete(table, sides)}, ignored)


def _wide(table: Table, samples: list[list[Any]], asked: bool) -> Layout:
    known, headings = table.roles, table.headings
    # A machine may be called A, Finish or Range; if the form was asked for, even W.
    roles = {r: c for r, c in known.items() if r in ("job", "after", *PER_JOB)}
    roles = {r: c for r, c in roles.items() if len(headings[c]) > 1 or not asked}
    table = _with_labels(replace(table, roles=roles), samples)
    timed = [
        c for c in _spare(table) if any(is_numeric(x) or _WITH_UNIT.fullmatch(x[:40]) for x in samples[c])
    ]
    columns = [c for c in timed if not _FIGURES.fullmatch(squash(headings[c]))]
    # Without a header, the first row of numbers would pass for one.
    if "machine" in known or not columns or ("job" not in known and any(map(is_numeric, headings))):
        raise _missing(table, "a header such as job, machine, lower, upper")
    times = _machines(table, columns)
    # A first column of numbers may be the jobs' numbers, unless it is one of a pair or is called M1.
    paired = len(next(iter(times.values()))) > 1
    if "job" not in table.roles and not (
        asked or paired or re.fullmatch(r"(?i)m\w* ?[01]", headings[columns[0]])
    ):
        raise _missing(table, 'a column named job, or format="wide" if every column is a machine')
    for c in range(columns[0], len(headings)):
        if not headings[c] and samples[c] and all(map(is_numeric, samples[c])):
            raise InputError(f"Column {c + 1} has times but no heading. Name its machine, or delete it.")
    return Layout(
        table, times, [c for c in _spare(table) if c not in columns and (c in timed or not samples[c])]
    )


def _with_labels(table: Table, samples: list[list[Any]]) -> Table:
    """Without a job column, a first column that has words or lacks a heading names the jobs."""
    first = next((c for c, cells in enumerate(samples) if cells), 0)
    labels = not table.headings[first] or not any(map(is_numeric, samples[first]))
    return (
        replace(table, roles={"job": first} | table.roles)
        if labels and first not in table.roles.values()
        else table
    )


def _spare(table: Table) -> list[int]:
    """The columns that have no role, and are not notes or other names for the job."""
    return [
        c
        for c, heading in enumerate(table.headings)
        if c not in table.roles.values()
        and not _NOTES.fullmatch(squash(heading))
        and "job" not in meanings(heading)
    ]


def _check_units(layout: Layout) -> None:
    roles, headings = layout.table.roles, layout.table.headings
    columns = [c for sides in layout.times.values() for c in sides.values()]
    columns += [roles[role] for role in ("release", "due") if role in roles]
    units = {unit(headings[c]): headings[c] for c in columns}
    units.pop("", None)
    if len(units) > 1:
        one, other, *_ = units.values()
        raise InputError(f"The columns {one!r} and {other!r} are in different units. Convert them to one.")


def _one_machine(headings: list[str], sides: dict[str, int], samples: list[list[Any]]) -> bool:
    """Whether these are bounds, and not machines that are called A, B and C or hold ranges."""
    if not sides or any(len(headings[c]) > 1 for c in sides.values()):
        return bool(sides)
    if sides.keys() == {"lower", "upper"}:
        ranges = any(re.search(r"\d *[-–±]|^[\[(]", label(cell)) for cell in samples[sides["lower"]])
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
