"""A proposed reading of a table: everything that was guessed, before any shop is built."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..advice import column_roles
from .cells import is_numeric
from .header import Table
from .units import Measure, is_time

PER_JOB = ("weight", "release", "due")
WRITTEN = ("job", "machine", "lower", "upper", *PER_JOB, "after", "setup_after", "unit")  # by `write`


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
        The unused columns that need no further warning.
    remarks, left_out, warnings : list of str
        For the user: what was assumed, the rows and sheets that are not used, and what is in doubt.
    """

    table: Table
    told: dict[int, str | None] = field(default_factory=dict)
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
    def time_columns(self) -> list[int]:
        """The columns that make up the operations' times."""
        return list(dict.fromkeys(column for slot in self.slots for column in slot.times.values()))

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

    def leave_out(self, column: int, reason: str, role: str) -> None:
        """Warn that a column is not used, and say how to give it this role."""
        self.explained.add(column)
        self.warnings.append(
            f"{self.about(column)} is not used{reason}. If it should be, say what it holds, as in "
            f"{self.advice({column: role})}; {self.advice({column: None})} confirms this reading."
        )
