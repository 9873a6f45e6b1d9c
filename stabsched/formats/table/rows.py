"""Which rows are jobs, and which job a row belongs to."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...model.errors import InputError
from ...model.exact import Array
from ...model.words import some
from .evidence import rough
from .grid import HEAD
from .headings import TIMING, in_series
from .labels import DASHES, choices_among, ditto_marks, label, split_choice
from .proposal import PER_JOB, Proposal
from .strays import heads_no_times
from .vocabulary import entries, means, mentions

MOST_CHECKED = 10_000  # rows, in a table whose totals are added up again


def choose_rows(proposal: Proposal) -> None:
    """Keep the rows that are jobs, and write out what ditto marks and empty cells stand for."""
    _drop_notes(proposal)
    _replace_dittos(proposal)
    if "job" in proposal.roles and len(proposal.table) > 1:
        _drop_stray_columns(proposal)
        _drop_summaries(proposal)
        _doubt_last_rows(proposal)
        if proposal.long:
            _carry_jobs_down(proposal)
    if not len(proposal.table):
        raise InputError("The table has no jobs. Give a row for each operation below the header.")
    _check_spill(proposal)
    _warn_of_hidden(proposal)
    for slot in proposal.slots:
        if "machine" in slot.columns:
            _check_choice(proposal, slot.columns["machine"])


def _drop(proposal: Proposal, rows: Array | list[int], reason: str | None = None) -> None:
    """Leave these rows out, with a warning if there is a `reason`."""
    table = proposal.table
    if not len(rows):
        return
    proposal.left_out += [table.row(row) for row in rows[:HEAD]]
    if reason:
        names = [f"{table.row(row)} ({_title(proposal, row)!r})" for row in rows[:11]]
        proposal.warnings.append(
            f"Left out as {reason}: {some(names)}. If that is a job, rename it or fill it in."
        )
    wanted = np.ones(len(table), dtype=bool)
    wanted[rows] = False
    proposal.table = table.keep(wanted)


def _title(proposal: Proposal, row: int) -> str:
    """What a row calls itself: its job, with its machine where it has one."""
    cells = (proposal.table[role][row] for role in ("job", "machine") if role in proposal.roles)
    return " ".join(label(cell) for cell in cells if cell != "")[:60]


def _drop_notes(proposal: Proposal) -> None:
    """Leave out what has no job and no times, repeats the header, or is text below the table."""
    table, roles = proposal.table, proposal.roles
    figures = {column for slot in proposal.slots for column in slot.columns.values()}
    figures |= {roles[role] for role in PER_JOB if role in roles}
    empty = ~(table.body.cells[:, sorted(figures)] != "").any(axis=1)
    named = table["job"] != "" if "job" in roles else np.zeros(len(table), dtype=bool)
    first = proposal.time_columns[0]
    header = table[first] == table.headings[first] if not table.headings[first].isdigit() else empty & False
    after_gap = np.concatenate([[False], np.diff(table.body.lines) > 1])
    last_job = np.flatnonzero(~empty).max(initial=len(table))
    below = np.logical_or.accumulate(after_gap & (np.arange(len(table)) > last_job))
    _drop(proposal, np.flatnonzero((empty & ~named) | header | below))


def _replace_dittos(proposal: Proposal) -> None:
    for column in sorted(proposal.used):
        table = proposal.table
        marks = sorted(ditto_marks().intersection(table[column].tolist()))
        if not marks:
            continue
        ditto = np.isin(table[column], np.array(marks, dtype=object))
        if proposal.as_written:
            problem = (
                f"is {marks[0]!r}, which is read as a name. If it means the same as above, write that out."
            )
            proposal.warnings.append(table.fault(np.argmax(ditto), column, problem))
        elif proposal.long and column == proposal.roles["job"]:
            table[column][ditto] = ""  # which stands for the job above too
        else:
            _fill_down(proposal, column, ditto)


def _fill_down(proposal: Proposal, column: int, gaps: Array) -> None:
    """Give each of these rows the cell above it."""
    table = proposal.table
    if gaps[0]:
        raise InputError(
            table.fault(0, column, "has nothing above it to repeat. Name the job, or fill it in.")
        )
    cells = table.body.cells.copy()
    cells[:, column] = cells[np.maximum.accumulate(np.where(gaps, 0, np.arange(len(gaps)))), column]
    proposal.table = replace(table, body=replace(table.body, cells=cells))


def _carry_jobs_down(proposal: Proposal) -> None:
    """A row that names no job continues the one above, whose name may have a row to itself."""
    table, column = proposal.table, proposal.roles["job"]
    gaps = table[column] == ""
    if not gaps.any():
        return
    named = table[column][~gaps].tolist()
    if len(set(named)) < len(named):
        problem = (
            "is empty, and is read as the job above. Other rows repeat their job's name: name it here too."
        )
        proposal.warnings.append(table.fault(np.argmax(gaps), column, problem))
    proposal.remarks.append("A row that names no job continues the job above.")
    _fill_down(proposal, column, gaps)
    bare = ~(table.body.cells[:, list(proposal.slots[0].columns.values())] != "").any(axis=1)
    dated = [proposal.roles[role] for role in (*PER_JOB, "after") if role in proposal.roles]
    bare &= ~(table.body.cells[:, dated] != "").any(axis=1)
    proposal.table = proposal.table.keep(~(bare & np.append(gaps[1:], False)))


def _drop_stray_columns(proposal: Proposal) -> None:
    """Where the jobs stand in columns, so may quantities, notes and row numbers."""
    table = proposal.table
    if table.body.down == "Row" or proposal.long or len(table) > HEAD:
        return
    names = [label(cell) for cell in table["job"].tolist()]
    strays = [
        row
        for row, name in enumerate(names)
        if name and heads_no_times(proposal, name) and not in_series(name, names[:row] + names[row + 1 :])
    ]
    _drop(proposal, strays if len(strays) < len(names) else [], "no job")


def _suspects(proposal: Proposal) -> list[int]:
    """The rows that may speak of totals, and the last ones."""
    table = proposal.table
    rows = set(range(max(len(table) - HEAD, 0), len(table)))
    for column in (proposal.roles[role] for role in ("job", "machine") if role in proposal.roles):
        text = table.text(column).casefold()
        if found := [word for word in entries("total") if word in text]:
            pattern = re.compile("|".join(found), re.IGNORECASE)
            rows |= {row for row, cell in enumerate(table[column].tolist()) if pattern.search(str(cell))}
    return sorted(rows)


def _drop_summaries(proposal: Proposal) -> None:
    """Leave out totals, averages and rates. Where only the name or only the numbers say so, warn or ask."""
    table = proposal.table
    suspects = _suspects(proposal)
    titles = {row: _title(proposal, row) for row in suspects}
    topics = ("total", "statistic", "figure", "calendar")
    named = [row for row in suspects if not titles[row] or mentions(titles[row], *topics)]
    if len(named) == len(table):
        named = [row for row in named if not titles[row] or means(titles[row], "total", beside=TIMING)]
    numbers = (
        rough(table.body.cells[:, proposal.time_columns]) if named and len(table) <= MOST_CHECKED else None
    )
    jobs = np.ones(len(table), dtype=bool)
    jobs[named] = False
    last_job = np.flatnonzero(jobs).max(initial=-1)
    dropped, doubted = [], []
    for row in named:
        title = titles[row]
        placed = proposal.long and table["machine"][row] != "" and table["job"][row] != ""
        sums = numbers is not None and _sums_up(proposal, numbers, jobs, row, mentions(title, "statistic"))
        total = any(
            means(label(table[r][row]), "total", beside=TIMING)
            for r in ("job", "machine")
            if r in table.roles
        )
        apart = row > last_job >= 0 and table.body.lines[last_job + 1] > table.body.lines[last_job] + 1
        if placed or (proposal.long and table["machine"][row] != "" and not total):
            doubted += [row] if total and not proposal.as_written else []
        elif proposal.as_written and table.body.frame:  # there, an operation may need no machine
            doubted += [row] if total and sums else []
        elif (
            sums
            or (title and apart)
            or (total and not (table.body.cells[row, proposal.time_columns] != "").any())
        ):
            dropped.append(row)
        elif total and jobs.any():
            raise InputError(
                f"{table.where(row)}: this looks like a row of totals. Delete it, or rename the job."
            )
        elif title and not total and (row > last_job or mentions(title, "total") or means(title, *topics)):
            doubted.append(row)
    for row in doubted[:3]:
        _doubt(proposal, row, "its name suggests that it is none")
    _drop(proposal, dropped, "no job")


def _sums_up(proposal: Proposal, numbers: Array, jobs: Array, row: int, statistic: bool) -> bool:
    """Whether a row's times are the totals of all jobs, of those just above it or of its machine's."""
    position = np.arange(len(jobs))
    start = np.flatnonzero(~jobs[:row]).max(initial=-1)
    groups = [jobs, jobs & (position > start) & (position < row)]
    if proposal.long:
        groups.append(jobs & (proposal.table["machine"] == proposal.table["machine"][row]))
    given = ~np.isnan(numbers[row])
    for group in groups:
        block = numbers[group][:, given]
        if len(block) > 1 and numbers[row, given].any() and not np.isnan(block).all(axis=0).any():
            summaries = (np.nanmean, np.nanmedian, np.nanmin, np.nanmax) if statistic else (np.nansum,)
            rounding = 0.05 if statistic else 1e-9
            if any(
                np.allclose(summary(block, axis=0), numbers[row, given], atol=rounding)
                for summary in summaries
            ):
                return True
    return False


def _doubt(proposal: Proposal, row: int, reason: str) -> None:
    proposal.warnings.append(
        f"{proposal.table.where(row)}: this is read as a job, though {reason}. If it is no job, delete it."
    )


def _doubt_last_rows(proposal: Proposal) -> None:
    """Warn of a last row that adds up the others, and of a few rows that stand apart below the rest."""
    table = proposal.table
    last = len(table) - 1
    if proposal.long or not 0 < last <= MOST_CHECKED:
        return
    names = [label(cell) for cell in table["job"].tolist()]
    gaps = np.flatnonzero(np.diff(table.body.lines) > 1) + 1
    if len(gaps) == 1 and 2 * gaps[0] >= len(table) and not in_series(names[gaps[0]], names[: gaps[0]]):
        _doubt(proposal, gaps[0], "an empty line sets it apart")
        return
    numbers = rough(table.body.cells[:, proposal.time_columns])
    for row in (last, 0) if last * len(proposal.slots) > 2 else ():
        alone = not in_series(names[row], names[:row] + names[row + 1 :])
        if (
            alone
            and numbers[row].any()
            and _sums_up(proposal, numbers, np.arange(len(table)) != row, row, False)
        ):
            _doubt(proposal, row, "it adds up the other rows")


def _check_spill(proposal: Proposal) -> None:
    """In a comma-separated file, an unquoted 3,5 pushes every later cell one column to the right."""
    table = proposal.table
    edge = max((c for c, heading in enumerate(table.headings) if heading), default=-1) + 1
    if table.body.separator == "," and edge in proposal.free:
        for row, cell in enumerate(table[edge].tolist()):
            if re.fullmatch(r"[\d.]+[\])%]?", cell):
                raise InputError(
                    f"{table.where(row)}: there are more numbers than headings. Put quotes around a cell "
                    'with a comma, such as "3,5" or "[4, 6]", or give the last column a heading.'
                )


def _warn_of_hidden(proposal: Proposal) -> None:
    table = proposal.table
    rows = np.flatnonzero(np.isin(table.body.lines, list(table.body.hidden_rows)))
    names = [f"{table.row(row)} ({_title(proposal, row)!r})" for row in rows[:11]]
    names += [
        repr(table.name(c)) for c in sorted(proposal.used & table.body.hidden_columns - proposal.told.keys())
    ]
    if names:
        proposal.warnings.append(
            f"Hidden in the sheet, but read all the same: {some(names)}. Delete what does not count, "
            "or unhide it."
        )


def _check_choice(proposal: Proposal, column: int) -> None:
    """Refuse a cell such as ``Saw1/Saw2``, and warn of one such as ``Cut/Sew``."""
    table = proposal.table
    cells = [
        cell for cell in dict.fromkeys(table[column].tolist()) if isinstance(cell, str) and cell not in DASHES
    ]
    sure = choices_among([cell for cell in cells if not cell.startswith("'\"")])
    possible = [] if proposal.as_written else [cell for cell in cells if split_choice(cell)]
    for cell in (sure or possible)[:1]:
        row = np.argmax(table[column] == cell)
        problem = "A choice of machines (a flexible job shop) is not modelled: name one machine."
        if sure and not proposal.as_written:
            raise InputError(table.fault(row, column, f"is {cell[:40]!r}. {problem}"))
        proposal.warnings.append(
            table.fault(row, column, f"is {cell[:40]!r}, which is read as one machine. {problem}")
        )
