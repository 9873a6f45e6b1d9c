"""Set-ups from tables: a from-and-to list or a matrix, by job or by family, or a column of the shop."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.describing import UNIT_WORDS
from ...model.errors import InputError
from ...model.exact import Array, Exact, exact
from ...model.instance import Instance
from ...model.setups import START
from ...model.words import show, some
from ..attaching import NamedSetups, by_job
from .cells import decimal_mark, number
from .grid import HEAD, MAX_OPERATIONS, Cell, Grid, at_most
from .headings import NAMING, meanings, split_unit
from .labels import DASHES, label, read_setups
from .proposal import Proposal
from .units import Measure, is_time, unit_named, units_in
from .vocabulary import means, mentions, squash

_KINDS = ("job", "order", "part", "task", "family", *NAMING)  # as in "From colour"


class Entry(NamedTuple):
    """One set-up as it was typed. An empty `machine` stands for all, and an empty `before` for the start."""

    row: Cell
    machine: str
    before: str
    after: str
    time: Cell


@dataclass(frozen=True)
class SetupTable:
    """A table of set-ups, before its names are matched with a shop's.

    Attributes
    ----------
    source : str
        What messages call it.
    entries : list of Entry
    captions : list of str
        The sheet's name, the titles and the heading of the times, which may name a machine or a unit.
    separator : str or None
        That of a text file.
    """

    source: str
    entries: list[Entry]
    captions: list[str]
    separator: str | None

    @property
    def names(self) -> set[str]:
        """The jobs or families that it speaks of."""
        return {name for entry in self.entries for name in (entry.before, entry.after) if name}


def setup_table(grid: Grid, source: str, title: str = "") -> SetupTable | None:
    """The set-ups in a grid, or None if it is neither a from-and-to list nor a matrix."""
    for top in range(min(len(grid.cells) - 1, HEAD)):
        headings = [label(cell) for cell in grid.cells[top]]
        body = grid.take(slice(top + 1, None))
        if found := _listed(headings, body) or _matrix(headings, body):
            above = [label(cell) for cell in grid.cells[:top].ravel() if cell != ""]
            return SetupTable(source, found[0], [found[1], title, *above], grid.separator)
    return None


def _machine_column(headings: list[str], body: Grid) -> tuple[int | None, list[str]]:
    """The column of machines, and each row's machine. An empty cell continues the machine above."""
    column = next((c for c, heading in enumerate(headings) if "machine" in meanings(heading)), None)
    machines = [""]
    for cell in [""] * len(body.cells) if column is None else body.cells[:, column].tolist():
        machines.append(label(cell) or machines[-1])
    return column, machines[1:]


def _listed(headings: list[str], body: Grid) -> tuple[list[Entry], str] | None:
    """The entries under a header such as ``machine, from, to, time``, and the heading of their times."""
    ends = [
        [c for c, text in enumerate(headings) if means(text, end, beside=_KINDS)] for end in ("from", "to")
    ]
    if not all(ends) or ends[0][0] == ends[1][0]:
        return None
    before, after = ends[0][0], ends[1][0]
    machine, machines = _machine_column(headings, body)
    others = [c for c, text in enumerate(headings) if text and c not in (before, after, machine)]
    if any(meanings(headings[c]).get("job") == 0 for c in others):  # then "from" and "to" are a job's bounds
        return None
    named = [c for c in others if meanings(headings[c]).keys() & {"setup", "time"}]
    times = named or [c for c in others if any(cell != "" and is_time(cell) for cell in body.cells[:HEAD, c])]
    if len(times) != 1:
        return None
    rows = zip(body.rows, machines, body.cells[:, [before, after, times[0]]].tolist())
    entries = [
        Entry(row, m, label(a), label(b), time) for row, m, (a, b, time) in rows if b != "" or time != ""
    ]
    return entries, headings[times[0]]


def _matrix(headings: list[str], body: Grid) -> tuple[list[Entry], str] | None:
    """The entries of a table with the same names down its side and along its top, and its corner."""
    machine, machines = _machine_column(headings, body)
    filled = [c for c in range(len(headings)) if c != machine and (body.cells[:HEAD, c] != "").any()]
    if not filled:
        return None
    side = filled[0]
    columns = [c for c in range(side + 1, len(headings)) if c != machine and (headings[c] or c in filled)]
    down = [label(cell) for cell in body.cells[:, side].tolist()]
    shared = {squash(headings[c]) for c in columns} & set(map(squash, down)) - {""}
    if not shared or 2 * len(shared) < min(len(columns), len(set(down))):
        return None
    corner = headings[side]
    turned = means(re.split(r"[/\\]", corner)[0], "to", beside=_KINDS)
    entries = []
    for row, m, name, cells in zip(body.rows, machines, down, body.cells[:, columns].tolist()):
        for column, time in zip(columns, cells if any(cell != "" for cell in cells) else []):
            pair = (headings[column], name) if turned else (name, headings[column])
            same = pair[0] == pair[1] and not is_time(time)  # a diagonal is often crossed out
            entries.append(Entry(row, m, *pair, 0 if time == "" or same else time))
    return entries, corner


def from_tables(
    tables: Sequence[SetupTable],
    shop: Instance,
    families: list[str] | None,
    decimal: str | None,
    warnings: list[str],
) -> NamedSetups:
    """The tables' set-ups between the shop's jobs. `families` has each operation's, if they go by family."""
    kinds = families or [shop.job(job) for job in shop.job_of.tolist()]
    times: dict[int, dict[tuple[str | None, str], Exact]] = {}
    for table in tables:
        try:
            _gather(table, shop, set(kinds), bool(families), decimal, times, warnings)
        except InputError as error:
            raise InputError(f"{table.source}: {error}") from None
    if not families:
        return {shop.machines[machine]: pairs for machine, pairs in times.items()}
    between: dict[tuple[int, int], Exact] = {}
    for machine, pairs in times.items():
        ops = np.flatnonzero(shop.machine_of == machine).tolist()
        at_most(len(between) + len(ops) ** 2, MAX_OPERATIONS, "set-ups")
        if missing := sorted({kinds[op] for op in ops} - {name for pair in pairs for name in pair}):
            warnings.append(
                f"The set-ups of {shop.machines[machine]} do not name {some([*map(repr, missing)])}, "
                "so those jobs "
                "need none there. If they do, add them, spelt as in the shop's table."
            )
        for before, after in product([START, *ops], ops):
            between[before, after] = pairs.get((None if before == START else kinds[before], kinds[after]), 0)
    return by_job(shop, between)


def _gather(
    table: SetupTable,
    shop: Instance,
    kinds: set[str],
    by_family: bool,
    decimal: str | None,
    times: dict[int, dict[tuple[str | None, str], Exact]],
    warnings: list[str],
) -> None:
    """Add one table's entries to `times`, by machine and by pair of `kinds`."""
    folded = {kind.casefold(): kind for kind in sorted(kinds)}
    measure = _measure(table, shop, decimal, warnings)
    default = _default_machines(table, shop, warnings)
    targets = {entry.after.casefold() for entry in table.entries}
    unknown = set()

    def kind(name: str) -> str:
        if name in kinds or name.casefold() in folded:
            return name if name in kinds else folded[name.casefold()]
        if not by_family or not name:
            raise InputError(
                f"there is no job {name!r}, and no column of the shop's table has it as a family. "
                f"The jobs are {some(shop.jobs)}."
            )
        unknown.add(name)
        return name

    for entry in table.entries:
        try:
            name = entry.before.casefold()
            first = (
                not name
                or name in DASHES
                or (name not in folded.keys() | targets and means(name, "beginning"))
            )
            pair = None if first else kind(entry.before), kind(entry.after)
            time = _time(entry, measure)
            for machine in [shop.machine_position(entry.machine)] if entry.machine else default:
                if (other := times.setdefault(machine, {}).setdefault(pair, time)) != time:
                    raise InputError(
                        f"{_words(entry)} is given twice: {show(other)} and {show(time)}. Keep one."
                    )
        except InputError as error:
            raise InputError(f"Row {entry.row}: {error}") from None
    if unknown:
        warnings.append(
            f"{table.source}: no job is of the family {some([*map(repr, sorted(unknown))])}. "
            "If one should be, spell it as in the shop's table."
        )


def _words(entry: Entry) -> str:
    return f"the set-up from {entry.before or 'the start'} to {entry.after}"


def _time(entry: Entry, measure: Measure) -> Exact:
    try:
        lower, upper = (0, 0) if entry.time in DASHES else measure.interval(entry.time)
    except InputError as error:
        raise InputError(f"{_words(entry)} {error}") from None
    if lower != upper:
        raise InputError(f"{_words(entry)} is a range. Set-ups between jobs are fixed: give one number.")
    if lower < 0:
        raise InputError(f"{_words(entry)} is {show(exact(lower))}. It must not be negative.")
    return exact(lower)


def _measure(table: SetupTable, shop: Instance, decimal: str | None, warnings: list[str]) -> Measure:
    """Set-ups that name a unit are converted to the shop's."""
    cells = {entry.time for entry in table.entries}
    plain = next((unit for caption in table.captions if (unit := split_unit(caption)[1])), None)
    in_cells = set().union(*map(units_in, cells))
    unit = unit_named(shop.unit or "")
    if not unit and (named := in_cells | {plain} - {None}):
        if len(named) > 1:
            raise InputError(
                "The set-ups are in different units, and the shop's times name none. Give them one."
            )
        unit = named.pop()
        warnings.append(
            f"{table.source}: the set-ups are in {UNIT_WORDS[str(unit)]}, and the shop's times are "
            "taken to be so "
            "too. Put their unit in their headings."
        )
    return Measure(decimal or decimal_mark(cells, table.separator), unit, plain, bool(in_cells))


def _default_machines(table: SetupTable, shop: Instance, warnings: list[str]) -> Sequence[int]:
    """The machines of entries that name none: the one that a caption names, or else all."""
    named = [
        position
        for position, machine in enumerate(shop.machines)
        if any(re.search(rf"(?i)(?<![^\W_]){re.escape(machine)}(?![^\W_])", text) for text in table.captions)
    ]
    if len(named) == 1:
        return named
    if len(shop.machines) > 1 and not all(entry.machine for entry in table.entries):
        warnings.append(
            f"{table.source}: no machine is named, so the set-ups apply on all of {some(shop.machines)}. "
            "If they should not, add a column named machine."
        )
    return range(len(shop.machines))


def speaks_of_setups(table: SetupTable) -> bool:
    """Whether its captions say that a table holds set-ups, and not distances, say."""
    return any(mentions(text, "setup") or "setup" in meanings(text) for text in table.captions)


def families_of(proposal: Proposal, shop: Instance, row_of: Array) -> list[str] | None:
    """Each operation's family. A job may give it in just one of its rows."""
    if "family" not in proposal.roles:
        return None
    table, column = proposal.table, proposal.roles["family"]
    own = [label(cell) for cell in table[column][row_of].tolist()]
    of_job = {job: family for job, family in zip(shop.job_of.tolist(), own) if family}
    for job in range(len(shop.weights)):
        if job not in of_job:
            raise InputError(
                table.fault(row_of[shop.first[job]], column, "is empty. Give each job its family.")
            )
    return [family or of_job[job] for job, family in zip(shop.job_of.tolist(), own)]


def from_column(proposal: Proposal, shop: Instance, row_of: Array) -> NamedSetups:
    """The set-ups of the ``setup_after`` column, which lists the jobs that may precede an operation."""
    table, column, jobs = proposal.table, proposal.roles["setup_after"], set(shop.jobs)

    def read(cell: Cell) -> list[tuple[str | None, Exact]]:
        pairs = [] if cell in DASHES else [(job, exact(number(time, "."))) for job, time in read_setups(cell)]
        for job, time in pairs:
            if job is not None and job not in jobs:
                raise InputError(f"names {job[:60]!r}, which is not a job. Spell it as in the job column.")
            if time < 0:
                raise InputError(f"has a set-up of {show(time)}. It must not be negative.")
        return pairs

    if len(proposal.slots) > 1:
        raise InputError(
            f"{proposal.about(column)} does not say on which machine. Give a row for each operation."
        )
    lists, at = table.parse(column, read)
    named: NamedSetups = {}
    for op, row in enumerate(row_of.tolist()):
        for before, time in lists[at[row]]:
            if shop.machine_of[op] < 0:
                raise InputError(
                    table.fault(row, column, "has set-ups, but the row has no machine. Clear it.")
                )
            pairs = named.setdefault(shop.machines[shop.machine_of[op]], {})
            if pairs.setdefault((before, shop.job(shop.job_of[op])), time) != time:
                raise InputError(
                    table.fault(
                        row, column, f"gives a second set-up after {before or 'the start'}. Keep one."
                    )
                )
    return named
