"""From a table's cells to a shop."""

from __future__ import annotations

import re
import unicodedata
import warnings
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from ...model.describing import unit_and_setups
from ...model.errors import InputError
from ...model.exact import Array
from ...model.instance import Instance
from ...model.ranking import ranks
from ...model.reading import Reading
from ...model.vectors import Numbers, compare
from ...model.words import show, some
from .cells import Value, around, decimal_mark, interval, is_numeric, number, vector
from .grid import MAX_OPERATIONS, Grid, at_most, distinct
from .header import Table
from .labels import DASHES, label, read_after, read_setups
from .layout import PER_JOB, Layout


def interpret(grid: Grid, form: str | None = None, decimal: str | None = None) -> Instance:
    """The shop in a grid. `form` is "long" or "wide", and `decimal` the decimal mark, if known."""
    layout = Layout.of(Table.of(grid), form)
    table, times = layout.table, layout.times
    numeric = [c for sides in times.values() for c in sides.values()]
    numeric += [table.roles[role] for role in PER_JOB if role in table.roles]
    named = [table.roles[role] for role in ("job", "machine") if role in table.roles]
    table = table.keep((table.body.cells[:, numeric + named] != "").any(axis=1))  # the rest are notes
    if not len(table.body.cells):
        raise InputError("The table has no jobs. Give a row for each operation below the header.")
    at_most(len(table.body.cells) * len(times), MAX_OPERATIONS, "operations")
    _check_spill(table)
    mark = decimal or decimal_mark(chain.from_iterable(table[c] for c in numeric), grid.separator)

    jobs, job_of_row = _jobs(table)
    machines, machine_of, row_of, lower, upper = _operations(table, times, mark)
    order = _route_order(table, job_of_row, row_of, mark)
    job_of = job_of_row[row_of]
    lengths = np.bincount(job_of, minlength=job_of_row.max() + 1)
    weights, release, due = (_per_job(table, role, job_of_row, mark) for role in PER_JOB)
    setups: dict[Any, Any] = {}
    if "setup_after" in table.roles:
        for row, cell in enumerate(table["setup_after"]):
            for before, time in read_setups(cell):
                setups.setdefault(label(table["machine"][row]), {})[before, label(table["job"][row])] = time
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
        setups=setups,
        unit=label(table["unit"][0]) if "unit" in table.roles else grid.unit,
    )
    for column in layout.ignored:
        warnings.warn(
            f"The column {table.headings[column]!r} is not used. If it should be, fill it in and name it "
            "time, lower, upper, deviation, weight, release or due.",
            stacklevel=3,
        )
    text = [f"Read as a {shop.kind}.", f"Machines: {some(shop.machines)}.", *unit_and_setups(shop)]
    return replace(shop, reading=Reading(" ".join(text)))


def _check_spill(table: Table) -> None:
    """In a comma-separated file, an unquoted 3,5 pushes every later cell one column to the right."""
    edge = max(c for c, heading in enumerate(table.headings) if heading) + 1
    if table.body.separator == "," and edge < len(table.headings):
        for row, cell in enumerate(table[edge].tolist()):
            if re.fullmatch(r"[\d.]+[\])%]?", cell):
                raise InputError(
                    f"{table.where(row)}: there are more numbers than headings. Put quotes around a cell "
                    'with a comma, such as "3,5" or "[4, 6]", or give the last column a heading.'
                )


def _names(table: Table, role: str, read: Any) -> tuple[list[Any], Array]:
    """The labels of a column in order of first use, and each row's position among them."""
    values, index = table.parse(table.roles[role], table[role].tolist(), read)
    names, merged = distinct(values)
    alike: dict[str, str] = {}
    for name in filter(None, names):
        key = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if alike.setdefault(key, name) != name:
            message = (
                f"{alike[key]!r} and {name!r} are read as two {role}s. If they are one, spell them alike."
            )
            warnings.warn(message, stacklevel=5)
            break
    return names, merged[index]


def _job(cell: Any) -> str:
    if cell == "":
        raise InputError("is empty. Name the job in each of its rows, and do not merge cells.")
    return label(cell)


def _jobs(table: Table) -> tuple[list[str] | None, Array]:
    if "job" not in table.roles:
        return None, np.arange(len(table.body.cells))
    jobs, index = _names(table, "job", _job)
    placed = "machine" in table.roles and table["machine"][-1] != ""
    total = re.fullmatch(r"(?i)(?:(?:grand )?totals?|summe|sum|gesamt):?", jobs[-1])
    if total and not placed and len(jobs) > 1 and np.argmax(index) == len(index) - 1:
        raise InputError(f"{table.where(-1)}: this looks like a row of totals. Delete it, or rename the job.")
    if "machine" not in table.roles and len(jobs) < len(index):
        row = np.argmax(index != np.arange(len(index)))
        raise InputError(
            f"{table.where(row)}: the job is also in row {table.body.rows[index[row]]}. "
            "Rename one, or add a column named machine if these are steps of one job."
        )
    return jobs, index


def _operations(
    table: Table, times: dict[str | None, dict[str, int]], mark: str | None
) -> tuple[list[str], Array, Array, Numbers, Numbers]:
    """The machines; then each operation's machine, row and bounds."""

    def machine(cell: Any) -> str | None:
        if cell == "" and not table.body.frame:
            raise InputError("is empty. Name the machine, or write a dash if none is needed.")
        return None if cell == "" or cell in DASHES else label(cell)

    size = len(table.body.cells)
    names: list[Any] = [name or "M1" for name in times]
    parts = []
    lows: list[Value] = []
    highs: list[Value] = []
    for position, (name, sides) in enumerate(times.items()):
        visits = np.ones(size, dtype=bool)
        if name is not None:  # in the wide form, a dash skips the machine
            visits = np.array(
                [not DASHES.issuperset(row) for row in zip(*map(table.__getitem__, sides.values()))]
            )
        used = np.full(visits.sum(), position)
        if "machine" in table.roles:
            names, used = _names(table, "machine", machine)
            used[np.array([name is None for name in names])[used]] = -1
        (low, low_at), (high, high_at) = _bounds(table.keep(visits), sides, mark)
        parts.append((used, np.flatnonzero(visits), low_at + len(lows), high_at + len(highs)))
        lows += low
        highs += high
    used, rows, low_at, high_at = map(np.concatenate, zip(*parts))
    if (idle := np.flatnonzero(np.bincount(rows, minlength=size) == 0)).size:
        raise InputError(f"{table.where(idle[0])}: every time is a dash. Give one, or delete the row.")
    lower, upper = vector(lows).take(low_at), vector(highs).take(high_at)
    if (wrong := np.flatnonzero((lower.rough < 0) | (compare(lower, upper) > 0))).size:
        op = int(wrong[np.argmin(rows[wrong])])
        where = table.where(rows[op]) + (f" on {names[used[op]]}" if used[op] >= 0 and len(names) > 1 else "")
        if min(lower[op], upper[op]) < 0:
            least = show(min(lower[op], upper[op]))
            raise InputError(f"{where}: the time goes down to {least}. It must not be negative.")
        raise InputError(
            f"{where}: the lower bound {show(lower[op])} is above the upper bound {show(upper[op])}. "
            "Swap them."
        )
    return names, used, rows, lower, upper


def _bounds(table: Table, sides: dict[str, int], mark: str | None) -> list[tuple[list[Value], Array]]:
    """For the lower and the upper bounds: the different values, and each row's position among them."""
    if "lower" in sides:
        return [table.parse(c, table[c].tolist(), lambda cell: number(cell, mark)) for c in sides.values()]
    column = sides["time"]
    if "deviation" in sides:
        nominal, at = table.parse(column, table[column].tolist(), lambda cell: number(cell, mark))
        column = sides["deviation"]
        percent = bool(re.search("(?i)%|percent|pct", table.headings[column]))
        cells = zip(at.tolist(), table[column].tolist())
        pairs, at = table.parse(column, cells, lambda pair: around(nominal[pair[0]], pair[1], mark, percent))
    else:
        pairs, at = table.parse(column, table[column].tolist(), lambda cell: interval(cell, mark))
    return [([pair[side] for pair in pairs], at) for side in (0, 1)]


def _route_order(table: Table, job_of_row: Array, row_of: Array, mark: str | None) -> Array:
    """The operations job by job: by a column of step numbers, or else as they stand."""
    job_of = job_of_row[row_of]
    if (
        "machine" not in table.roles
        or "step" not in table.roles
        or not any(map(is_numeric, table["step"][:9]))
    ):
        return np.argsort(job_of, kind="stable")
    values, at = table.parse(table.roles["step"], table["step"].tolist(), lambda cell: number(cell, mark))
    step = ranks(vector(values))[0][at]
    order = np.lexsort((step, job_of))
    if (same := np.flatnonzero((np.diff(job_of[order]) == 0) & (np.diff(step[order]) == 0))).size:
        one, other = order[same[0] : same[0] + 2]
        raise InputError(
            f"{table.where(other)}: row {table.body.rows[one]} has the same step. Renumber one; "
            "a choice between machines is not modelled."
        )
    return order


def _per_job(table: Table, role: str, job_of_row: Array, mark: str | None) -> Numbers | None:
    """A value for each job, which may stand in any or all of its rows."""
    if role not in table.roles or not (given := table[role] != "").any():
        return None
    values, at = table.parse(
        table.roles[role], table[role].tolist(), lambda c: 0 if c == "" else number(c, mark)
    )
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
            f"{table.where(row)}: the {what} is {show(numbers[row])}, but {show(numbers[other])} in row "
            f"{table.body.rows[other]}. A job has one {what}: make them equal, or fill in only one."
        )
    return numbers.take(source)


def _precedences(table: Table, jobs: list[str] | None, lengths: Array, row_of: Array) -> list[Any]:
    """The arcs of the ``after`` column. In the wide form they lead to the job's first operation."""
    if "after" not in table.roles:
        return []
    jobs = jobs or [f"J{j + 1}" for j in range(len(lengths))]
    steps = dict(zip(jobs, lengths.tolist()))
    first, job_of = np.cumsum(lengths) - lengths, np.repeat(np.arange(len(jobs)), lengths)
    op_of_row = np.unique(row_of, return_index=True)[1]

    def read(cell: Any) -> list[tuple[str, int]]:
        pairs = [] if cell in DASHES else read_after(cell)
        for job, step in pairs:
            if job not in steps:
                raise InputError(
                    f"names {job[:60]!r}, which is not a job. Write, say, '{jobs[0]} step 1; …'."
                )
            if step is not None and not 1 <= step <= steps[job]:
                raise InputError(f"names step {step} of {job}. Choose a step from 1 to {steps[job]}.")
        return [(job, step or steps[job]) for job, step in pairs]

    values, at = table.parse(table.roles["after"], table["after"].tolist(), read)
    at_most(int(np.array([len(pairs) for pairs in values])[at].sum()), MAX_OPERATIONS, "precedences")
    return [
        (before, (jobs[job_of[op]], int(op - first[job_of[op]] + 1)))
        for op, value in zip(op_of_row.tolist(), at.tolist())
        for before in values[value]
    ]
