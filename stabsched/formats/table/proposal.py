"""A proposed reading of a table: everything that was guessed, before any shop is built."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...model.exact import Array
from ...model.words import some
from ..advice import column_roles
from .cells import is_numeric
from .grid import HEAD
from .header import Table
from .headings import is_per_piece
from .labels import label
from .units import Measure, is_time

PER_JOB = ("weight", "release", "due")
WRITTEN = ("job", "machine", "lower", "upper", *PER_JOB, "after", "setup_after", "unit")  # by `write`
_ROLE_WORDS = {
    "job": "the jobs' names",
    "machine": "a machine",
    "lower": "the least time",
    "upper": "the greatest time",
    "release": "release dates",
    "due": "due dates",
    "step": "the steps of a route",
    "after": "the jobs to wait for",
}


@dataclass(frozen=True)
class Choices:
    """What the user has said about a table. `read` describes each; `form` is "long", "wide" or None."""

    form: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    jobs_in: str | None = None


@dataclass
class Slot:
    """The columns in which a row gives one operation.

    Attributes
    ----------
    columns : dict
        The column of "lower" and "upper", or of "time" and perhaps "deviation"; perhaps that of "setup";
        and that of "machine", where cells name it.
    machine : str or None
        The machine, where the headings name it.
    """

    columns: dict[str, int]
    machine: str | None = None

    @property
    def times(self) -> dict[str, int]:
        """The columns that hold numbers."""
        return {side: column for side, column in self.columns.items() if side != "machine"}


@dataclass
class Proposal:
    """A reading of a table. The steps of `propose` fill it in, and `build` follows it.

    Attributes
    ----------
    table : Table
        In the end, only the rows that are used, with every ditto mark replaced.
    told : dict
        The role that the user gave to a column, or None for one to ignore.
    told_rows : dict
        The same for a row, by its line: "job", or None.
    slots : list of Slot
        The operations that each row gives.
    long : bool
        Whether a job may have several rows.
    route_names : dict
        For the column of routes: the slot that each squashed name stands for.
    mark, unit : str or None
        The decimal mark, and the unit of the shop.
    measures : dict
        How to read each column of times or dates.
    explained : set
        The columns that need no further warning.
    remarks, left_out, warnings : list of str
        For the user: what was assumed, the rows and sheets that are not used, and what is in doubt.
    """

    table: Table
    told: dict[int, str | None] = field(default_factory=dict)
    told_rows: dict[int, str | None] = field(default_factory=dict)
    slots: list[Slot] = field(default_factory=list)
    long: bool = False
    route_names: dict[str, int] = field(default_factory=dict)
    mark: str | None = None
    unit: str | None = None
    measures: dict[int, Measure] = field(default_factory=dict)
    explained: set[int] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def roles(self) -> dict[str, int]:
        """The column of each role that a row has once, such as "job" or "due"."""
        return self.table.roles

    @property
    def wide(self) -> bool:
        """Whether machines stand side by side: a row has several operations, or a heading names the one."""
        return len(self.slots) > 1 or self.slots[0].machine not in (None, "M1")

    @property
    def after_gap(self) -> Array:
        """For each row, whether an empty line or a row that was found to be no job stands just above it."""
        ignored = sorted(line for line, role in self.told_rows.items() if role is None)
        lines = self.table.body.lines - np.searchsorted(ignored, self.table.body.lines)
        return np.diff(lines, prepend=lines[:1]) > 1

    @property
    def time_columns(self) -> list[int]:
        """The columns that make up the operations' times."""
        return list(dict.fromkeys(column for slot in self.slots for column in slot.times.values()))

    @property
    def per_piece(self) -> list[int]:
        """The columns that the quantity multiplies: those that are headed so, or else all but set-ups."""
        slots = [slot.times for slot in self.slots if "quantity" in self.roles]
        headed = [s for s in slots if any(is_per_piece(self.table.headings[c]) for c in s.values())]
        columns = (item for sides in headed or slots for item in sides.items())
        return [c for side, c in columns if side != "setup" or is_per_piece(self.table.headings[c])]

    @property
    def used(self) -> set[int]:
        """The columns that the shop is built from."""
        return {*self.roles.values(), *(column for slot in self.slots for column in slot.columns.values())}

    @property
    def free(self) -> list[int]:
        """The columns that have no role yet, and of which the user has said nothing."""
        taken = self.used | self.told.keys()
        return [column for column in range(len(self.table.headings)) if column not in taken]

    @property
    def as_written(self) -> bool:
        """Whether the header is one that `write` makes. Labels and fractions are then taken as they stand."""
        headings = self.table.headings
        return tuple(headings[:4]) == WRITTEN[:4] and set(headings) <= set(WRITTEN)

    def told_as(self, *roles: str) -> list[int]:
        """The columns to which the user gave one of these roles."""
        return sorted(column for column, role in self.told.items() if role in roles)

    def has_times(self, column: int) -> bool:
        """Whether any of the column's first cells is a number or a time."""
        return any(map(is_time, self.table.samples[column]))

    def has_only_numbers(self, column: int) -> bool:
        """Whether the column's first cells are all numbers or ranges, and there are some."""
        return bool(self.table.samples[column]) and all(map(is_numeric, self.table.samples[column]))

    def has_only_text(self, column: int) -> bool:
        """Whether the column is filled, and none of its first cells is a number or a time."""
        return bool(self.table.samples[column]) and not self.has_times(column)

    def advice(self, roles: Mapping[int, str | None]) -> str:
        """The argument that gives these columns these roles."""
        return column_roles({self.table.name(column): role for column, role in roles.items()})

    def about(self, column: int) -> str:
        """A column by name, to begin a sentence."""
        return f"The {self.table.body.across.lower()} {self.table.name(column)!r}"

    def leave_out(self, column: int, reason: str, role: str | None) -> None:
        """Warn that a column is not used, and say how to give it this role, if one suggests itself."""
        self.explained.add(column)
        example = f", as in {self.advice({column: role})}" if role else ""
        self.warnings.append(
            f"{self.about(column)} is not used{reason}. If it should be, say what it holds{example}; "
            f"{self.advice({column: None})} confirms this reading."
        )

    def doubt(self, column: int, role: str, reason: str, other: str | None = None) -> None:
        """Warn that a column may have the `other` role, or none, unless the user has chosen."""
        if column not in self.told:
            self.explained.add(column)
            needed = role == "job" or self.roles.get("machine") == column
            otherwise = f" or give {self.advice({column: other})}" if other or not needed else ""
            self.warnings.append(
                f"{self.about(column)} is read as {_ROLE_WORDS.get(role, f'the {role}')}, though {reason}. "
                f"If that is wrong, correct the table{otherwise}; "
                f"{self.advice({column: role})} confirms this reading."
            )

    def is_told_job(self, row: int) -> bool:
        """Whether the user has said that this row is a job."""
        return self.told_rows.get(self.table.body.lines[row]) == "job"

    def title(self, row: int) -> str:
        """What a row calls itself: its job, with its machine where it has one."""
        cells = (self.table[role][row] for role in ("job", "machine") if role in self.roles)
        return " ".join(label(cell) for cell in cells if cell != "")[:60]

    def listed(self, rows: Sequence[int]) -> list[str]:
        """The first of these rows, each with its title, for `some`."""
        return [f"{self.table.row(row)} ({self.title(row)!r})" for row in rows[:11]]

    def row_advice(self, rows: Sequence[int], role: str | None) -> str:
        """The argument that makes the first of these rows jobs, or leaves them out."""
        return column_roles({self.table.row(row): role for row in rows[:10]})

    def drop(self, rows: Sequence[int], reason: str | None = None) -> None:
        """Leave out these rows, other than the user's jobs, with a warning if there is a `reason`."""
        rows = [row for row in rows if not self.is_told_job(row)]
        if not rows:
            return
        self.left_out += [self.table.row(row) for row in rows[:HEAD]]
        if reason:
            self.warnings.append(
                f"Left out as {reason}: {some(self.listed(rows))}. To keep one, give, say, "
                f"{self.row_advice(rows[:1], 'job')}; {self.row_advice(rows, None)} confirms this reading."
            )
        wanted = np.ones(len(self.table), dtype=bool)
        wanted[rows] = False
        self.table = self.table.keep(wanted)
