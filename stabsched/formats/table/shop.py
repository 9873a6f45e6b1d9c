"""The second step of reading a table: the shop that a proposal describes. Nothing is guessed here."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...model.describing import UNIT_WORDS
from ...model.errors import InputError
from ...model.exact import Array
from ...model.inputs import Step
from ...model.instance import Instance
from ...model.ranking import ranks
from ...model.vectors import Numbers, compare
from ...model.words import show
from .cells import is_date, is_numeric, number, share, vector
from .grid import MAX_OPERATIONS, UNCALCULATED, Cell, at_most, distinct
from .header import Table
from .labels import DASHES, label, read_after
from .proposal import PER_JOB, Proposal, Slot
from .routes import split_route, step_numbers
from .times import checked_bounds, slot_bounds
from .units import is_time
from .vocabulary import squash

Name = TypeVar("Name", str, str | None)


def build(proposal: Proposal) -> tuple[Instance, Array]:
    """The shop, and the row that each of its operations comes from."""
    table = proposal.table
    jobs, job_of_row = _jobs(proposal)
    places = _places(proposal)
    slot_of, row_of = np.nonzero(places.T >= 0)  # slot by slot
    if (idle := np.flatnonzero((places < 0).all(axis=1))).size:
        raise InputError(
            f"{table.where(idle[0])}: every time is a dash or empty. Give one, or delete the row."
        )
    parts = [table.keep(visits) for visits in places.T >= 0]
    machines, machine_of = _machines(proposal, parts)
    bounds = [slot_bounds(proposal, part, slot) for part, slot in zip(parts, proposal.slots)]
    lower, upper = checked_bounds(table, bounds, row_of, machines, machine_of)
    if "step" in table.roles:
        order = _by_steps(proposal, job_of_row)
    else:
        order = np.lexsort((places[row_of, slot_of], job_of_row[row_of]))
    lengths = np.bincount(job_of_row[row_of])
    weights, release, due = (_per_job(proposal, role, job_of_row) for role in PER_JOB)
    shop = Instance.build(
        lengths,
        machine_of[order],
        machines,
        lower.take(order),
        upper.take(order),
        jobs=jobs,
        weights=weights,
        release=release,
        due=due,
        precedences=_precedences(table, jobs, lengths, row_of[order]),
    )
    return replace(shop, unit=proposal.unit), row_of[order]


def _label(cell: Cell) -> str:
    if cell == UNCALCULATED:
        number(cell, None)  # which says what to do about it
    return label(cell)


def _warn_of_twins(proposal: Proposal, names: list[str], what: str) -> None:
    """Warn of two labels that differ only in case or spacing."""
    alike: dict[str, str] = {}
    between = " " if proposal.as_written else ""
    for name in names:
        key = between.join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if alike.setdefault(key, name) != name:
            proposal.warnings.append(
                f"{alike[key]!r} and {name!r} are read as two {what}s. If they are one, spell them alike."
            )
            return


def _names(table: Table, column: int, read: Callable[[Cell], Name]) -> tuple[list[Name], Array]:
    """The labels of a column in order of first use, and each row's position among them."""
    values, index = table.parse(column, read)
    names, merged = distinct(values)
    return names, merged[index]


def _jobs(proposal: Proposal) -> tuple[list[str] | None, Array]:
    """The jobs' names, if the table has them, and each row's job."""
    table = proposal.table
    if "job" not in table.roles:
        return None, np.arange(len(table))

    def job(cell: Cell) -> str:
        if cell == "":
            raise InputError("is empty. Name the job.")
        return _label(cell)

    jobs, index = _names(table, table.roles["job"], job)
    _warn_of_twins(proposal, jobs, "job")
    if not proposal.long and len(jobs) < len(index):
        row = np.argmax(index != np.arange(len(index)))
        texts = [column for column in proposal.free if table.samples[column]]
        remedy = (
            f", as with {proposal.advice({texts[0]: 'machine'})}"
            if texts and len(proposal.slots) == 1
            else ""
        )
        choice = " A choice of machines for a step is not modelled." if len(proposal.slots) > 1 else ""
        raise InputError(
            f"{table.where(row)}: the job is also in {table.row(index[row])}. Rename one, or have a column "
            f"named machine if these are steps of one job{remedy}.{choice}"
        )
    return jobs, index


def _skips(table: Table, slot: Slot, marks: frozenset[str]) -> Array:
    """For each row, whether all the slot's own cells are among these marks."""
    sides = [side for side in slot.columns if side not in ("setup", "deviation")]
    return np.array(
        [marks.issuperset(row) for row in zip(*(table[slot.columns[side]].tolist() for side in sides))]
    )


def _places(proposal: Proposal) -> Array:
    """For each row and slot, the operation's place in the row's route, or −1 where the row skips the slot."""
    table, slots = proposal.table, proposal.slots
    if proposal.route_names:
        return _places_by_route(proposal)
    places = np.tile(np.arange(len(slots)), (len(table), 1))
    for k, slot in enumerate([] if proposal.long else slots):
        places[_skips(table, slot, DASHES if slot.machine else DASHES | {""}), k] = -1
    return places


def _places_by_route(proposal: Proposal) -> Array:
    table, slots, column = proposal.table, proposal.slots, proposal.roles["route"]

    def read(cell: Cell) -> list[int]:
        places = [-1] * len(slots)
        if cell == "":
            raise InputError("is empty. List the job's machines in their order.")
        for place, name in enumerate(split_route(cell, proposal.route_names)):
            if (slot := proposal.route_names.get(squash(name))) is None:
                raise InputError(
                    f"names {name[:40]!r}, which heads no column of times. List machines in a fixed order: "
                    "open shops and a choice of machines are not modelled."
                )
            if places[slot] >= 0:
                raise InputError(f"names {name!r} twice, but it has one time. Give a row for each operation.")
            places[slot] = place
        return places

    routes, index = table.parse(column, read)
    places = np.array(routes)[index]
    for k, slot in enumerate(slots):
        nothing = _skips(table, slot, DASHES | {"", "0", 0})  # type: ignore[arg-type]
        if (stray := np.flatnonzero((places[:, k] < 0) & ~nothing)).size:
            problem = f"leaves out {slot.machine}, which has a time. Add it to the route, or clear the time."
            raise InputError(table.fault(stray[0], column, problem))
    return places


def _machines(proposal: Proposal, parts: list[Table]) -> tuple[list[str], Array]:
    """The machines, and each operation's position among them, slot by slot. `parts` has each slot's rows."""

    def machine(cell: Cell) -> str | None:
        if cell == "" and not (proposal.table.body.frame and proposal.long):
            raise InputError("is empty. Name the machine, or write a dash if none is needed.")
        return None if cell == "" or cell in DASHES else _label(cell)

    positions: dict[str, int] = {}
    used = []
    for part, slot in zip(parts, proposal.slots):
        names, index = [slot.machine], np.zeros(len(part), dtype=int)
        if "machine" in slot.columns:
            names, index = _names(part, slot.columns["machine"], machine)
        found = [-1 if name is None else positions.setdefault(name, len(positions)) for name in names]
        used.append(np.array(found, dtype=int)[index])
    _warn_of_twins(proposal, list(positions), "machine")
    return list(positions), np.concatenate(used)


def _by_steps(proposal: Proposal, job_of: Array) -> Array:
    """The rows job by job, in the order of their steps."""
    table, column = proposal.table, proposal.roles["step"]
    if any(map(is_numeric, table.samples[column][:9])):
        values, at = table.parse(column, lambda cell: number(cell, proposal.mark))
        step = ranks(vector(values))[0][at]
    else:
        keys, at = table.parse(column, step_numbers)
        rank = {key: i for i, key in enumerate(sorted(set(keys)))}
        step = np.array([rank[key] for key in keys])[at]
    order = np.lexsort((step, job_of))
    if (same := np.flatnonzero((np.diff(job_of[order]) == 0) & (np.diff(step[order]) == 0))).size:
        one, other = order[same[0] : same[0] + 2]
        raise InputError(
            f"{table.where(other)}: {table.row(one)} has the same step, {label(table[column][one])[:40]}. "
            "A choice of machines (a flexible job shop) is not modelled: keep one row. If both are done, "
            f"renumber one, or give {proposal.advice({column: None})}."
        )
    return order


def _per_job(proposal: Proposal, role: str, job_of_row: Array) -> Numbers | None:
    """A value for each job, which may stand in any or all of its rows."""
    table = proposal.table
    if role not in table.roles or not (given := table[role] != "").any():
        return None
    column = table.roles[role]

    def read(cell: Cell) -> Cell:
        if cell == "":
            return 0
        if role == "weight":
            return share(cell, proposal.mark)
        if is_date(cell) or not is_time(cell):
            what = "a day of the calendar" if is_date(cell) else "not a number"
            raise InputError(
                f"is {label(cell)[:40]!r}, {what}. Calendars are not modelled: dates count from the start, "
                f"so write, say, 16 for 16 {UNIT_WORDS.get(proposal.unit or '', 'units of time')} after work "
                f"begins, or give {proposal.advice({column: None})}."
            )
        return proposal.measures[column].number(cell)

    values, at = table.parse(column, read)
    numbers, what = vector(values).take(at), role if role == "weight" else f"{role} date"
    source = np.unique(job_of_row, return_index=True)[1]  # each job's first row, or first row with a value
    jobs, first = np.unique(job_of_row[given], return_index=True)
    source[jobs] = np.flatnonzero(given)[first]
    if role != "release" and not given[source].all():
        raise InputError(
            f"{table.where(source[np.argmin(given[source])])}: the {what} is empty. Give every job one."
        )
    if role != "due" and (numbers.rough < 0).any():
        row = int(np.argmax(numbers.rough < 0))
        raise InputError(f"{table.where(row)}: the {what} is {show(numbers[row])}. It must not be negative.")
    if (differs := given & (compare(numbers, numbers.take(source[job_of_row])) != 0)).any():
        row = int(np.argmax(differs))
        other = source[job_of_row[row]]
        raise InputError(
            f"{table.where(row)}: the {what} is {show(numbers[row])}, but {show(numbers[other])} in "
            f"{table.row(other)}. A job has one {what}: make them equal, or fill in only one."
        )
    return numbers.take(source)


def _precedences(
    table: Table, jobs: list[str] | None, lengths: Array, row_of: Array
) -> list[tuple[Step, Step]]:
    """The arcs of the ``after`` column. Where a row is a whole job, they lead to its first operation."""
    if "after" not in table.roles:
        return []
    names = jobs or [f"J{j + 1}" for j in range(len(lengths))]
    steps = dict(zip(names, lengths.tolist()))
    first, job_of = np.cumsum(lengths) - lengths, np.repeat(np.arange(len(names)), lengths)
    op_of_row = np.unique(row_of, return_index=True)[1]

    def read(cell: Cell) -> list[tuple[str, int]]:
        pairs = [] if cell in DASHES else read_after(cell)
        if len(pairs) == 1 and pairs[0][0] not in steps:
            pairs = read_after(label(cell).replace(",", ";"))
        for job, step in pairs:
            if job not in steps:
                raise InputError(
                    f"names {job[:60]!r}, which is not a job. Write, say, '{names[0]} step 1; …'."
                )
            if step is not None and not 1 <= step <= steps[job]:
                raise InputError(f"names step {step} of {job}. Choose a step from 1 to {steps[job]}.")
        return [(job, step or steps[job]) for job, step in pairs]

    values, at = table.parse(table.roles["after"], read)
    at_most(int(np.array([len(pairs) for pairs in values])[at].sum()), MAX_OPERATIONS, "precedences")
    return [
        (before, (names[job_of[op]], int(op - first[job_of[op]] + 1)))
        for op, value in zip(op_of_row.tolist(), at.tolist())
        for before in values[value]
    ]
