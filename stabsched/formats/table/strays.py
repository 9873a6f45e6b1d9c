"""Which columns of numbers are no machine's times, or may not be.

A column is left out when its heading or its cells rule out a machine. When they only make one unlikely, it
stays, and a warning names it.
"""

from __future__ import annotations

import datetime
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.exact import Array
from ...model.words import some
from .cells import split
from .evidence import first_rows, rows_that_add_up
from .grid import HEAD
from .header import counts_up
from .headings import (
    FORMS,
    SYMBOL,
    TIMING,
    in_series,
    meanings,
    names_machine,
    series,
    split_side,
    split_unit,
)
from .labels import label
from .proposal import Proposal
from .units import CLOCK, units_in
from .vocabulary import entries, means, mentions, squash, words

SURE_ROWS = 3  # a column that adds up the others in this many rows is no machine
MANY_COLUMNS = 3  # of numbers, among which a stray one is easily overlooked
FAR_LARGER = 5  # times the longest time of a typical machine: more likely a count, a size or a price


class Objection(NamedTuple):
    """Why a column may be no machine, as words that follow "it", and whether that settles it."""

    reason: str
    sure: bool = False


def is_note(heading: str) -> bool:
    """Whether the heading is empty, or such as "Remarks" or "Total"."""
    return not squash(heading) or means(heading, "note", beside=("number", *TIMING))


def names_jobs(heading: str) -> bool:
    """Whether the heading is one of the surer words for a job, such as "Order" but not "Sample"."""
    return meanings(heading).get("job", SYMBOL) < len(FORMS["job"][0]) - 1


def is_no_machine(proposal: Proposal, column: int) -> bool:
    """Whether the column's heading rules out a machine."""
    heading = proposal.table.headings[column]
    return names_jobs(heading) or heads_no_times(proposal, heading)


def heads_no_times(proposal: Proposal, heading: str) -> bool:
    """Whether a heading is that of notes, row numbers or figures other than times."""
    return is_note(heading) or means(heading, "counter") or _is_figure(proposal, heading)


def _is_figure(proposal: Proposal, heading: str) -> bool:
    """Whether the heading speaks of something other than a time, such as "Batch size" or "Start"."""
    if means(heading, "end", beside=("dating",)) and mentions(heading, "trade"):  # Finish may be a machine
        return any("start" in meanings(other) for other in proposal.table.headings)
    last_word = words(heading)[-1] if words(heading) else ""
    if last_word in entries("trade") and not mentions(heading, "total"):  # such as "Length cutter"
        return False
    if names_machine(heading) or _side(heading) in ("lower", "upper"):
        return False
    numbering = last_word in entries("number") or heading.endswith("#")
    other_topic = mentions(heading, "figure", "calendar", "total", "due", "promised", "weight", "release")
    return numbering or other_topic or bool(meanings(heading).keys() & {"start", "end"})


def _side(heading: str) -> str:
    """The side of "Saw min" is "lower", and that of "Saw" is "time"."""
    found = split_side(heading)
    return found[1] if found else "time"


def _subject(heading: str) -> str:
    """The subject of both "Saw min" and "Saw" is "saw"."""
    found = split_side(heading)
    return (found[0] if found else heading).casefold()


def sift(proposal: Proposal, columns: list[int]) -> list[int]:
    """Of these columns of numbers, those that are read as machines' times."""
    table = proposal.table
    kept = [column for column in columns if not is_no_machine(proposal, column)]
    for column in columns:
        if kept and column > kept[0] and not table.headings[column] and proposal.has_only_numbers(column):
            raise InputError(
                f"{table.body.across} {column + 1} has times but no heading. Name its machine, or delete it, "
                f"or give {proposal.advice({column: None})}."
            )
    if len(kept) > HEAD:  # so many machines were not typed
        return kept
    numbers = dict(zip(kept, first_rows(table, kept).T))
    for column in list(kept):
        others = {c: numbers[c] for c in kept if c != column}
        objection = _objection(proposal, column, numbers[column], others) if others else None
        if objection and objection.sure:
            kept.remove(column)
            proposal.leave_out(column, f", since it {objection.reason}", "machine")
        elif objection:
            proposal.warnings.append(
                f"{proposal.about(column)} is read as a machine, though it {objection.reason}. "
                f"If it is none, give {proposal.advice({column: None})}; "
                f"{proposal.advice({column: 'machine'})} confirms this reading."
            )
            proposal.explained.add(column)
    _doubt_unknown(proposal, kept)
    return kept


def _doubt_unknown(proposal: Proposal, columns: list[int]) -> None:
    """Name the columns that are machines only for want of a reason against it.

    No vocabulary knows every figure that a trade records, and plain numbers do not show what they count.
    """
    headings = proposal.table.headings

    def borne_out(column: int) -> bool:
        heading, rest = headings[column], [headings[c] for c in columns if c != column]
        named = mentions(heading, "trade", "machine", "deviation") or names_machine(heading)
        return named or in_series(heading, rest) or _shows_times(proposal, column)

    unknown = [c for c in columns if c not in proposal.explained and not borne_out(c)]
    if unknown and len(columns) >= MANY_COLUMNS:
        proposal.explained.update(unknown)
        proposal.warnings.append(
            "Read as machines, though no unit or range shows that they hold times: "
            f"{some([repr(headings[c]) for c in unknown], 30)}. If one is no machine, give, say, "
            f"{proposal.advice({unknown[0]: None})}; a unit in each heading, as in "
            f"{headings[unknown[-1]] + ' (min)'!r}, confirms this reading."
        )


def _objection(proposal: Proposal, column: int, own: Array, others: dict[int, Array]) -> Objection | None:
    """The strongest reason why a column may be no machine. `own` and `others` hold rough numbers."""
    table = proposal.table
    heading, rest = table.headings[column], [table.headings[c] for c in others]
    has_partner = any(_subject(heading) in (_subject(text), text.casefold()) for text in rest)
    if has_partner or in_series(heading, rest) or names_machine(heading):
        return None
    block, sides = np.column_stack(list(others.values())), np.array([_side(text) for text in rest])
    roles = meanings(heading).keys() - {"job", "end", "family", "deviation"} if len(heading) > 1 else set()
    trade = mentions(heading, "trade")
    groups = [block, *(block[:, sides == side] for side in set(sides))]
    if (rows := max(rows_that_add_up(own, group) for group in groups)) > 1:
        return Objection("adds up the other times", not trade and (rows >= SURE_ROWS or "time" in roles))
    if trade:
        return None
    if mentions(heading, "measure") and not _shows_times(proposal, column):
        # "Pressure test" may well be a machine, and so may initials such as "MM".
        return Objection("is headed like a count or a size", means(heading, "measure") and len(heading) > 2)
    if found := _out_of_place(proposal, column, own, list(others)):
        return found
    if _has_clocks(proposal, column) and not all(_has_clocks(proposal, other) for other in others):
        return Objection("holds what may be times of day, where others hold lengths")
    if roles or means(heading, "statistic", beside=TIMING):
        return Objection("is not headed like one")
    if _headed_alike(rest):
        return Objection("is not headed like the others")
    return None if _shows_times(proposal, column) else _unlike_times(proposal, own, others)


def _out_of_place(proposal: Proposal, column: int, own: Array, others: list[int]) -> Objection | None:
    """What speaks against a machine in where the column stands."""
    cells = proposal.table.samples[column]
    before_jobs = column < proposal.roles.get("job", -1)
    if counts_up(cells) and (before_jobs or len(cells) >= SURE_ROWS):
        return Objection("counts the rows", before_jobs)
    if before_jobs:
        return Objection("stands before the jobs' names")
    runs = _runs(proposal, sorted([column, *others]))
    main = max(runs, key=lambda run: (sum(_shows_times(proposal, c) for c in run), len(run)))
    if column in main or len(main) < 2:
        return None
    between = range(main[-1] + 1, column)
    if any(not proposal.table.headings[c] for c in between) and np.isnan(own).any():
        return Objection("belongs to another table, beyond an empty column", sure=True)
    return None if _shows_times(proposal, column) else Objection("stands apart from the other times")


def _runs(proposal: Proposal, columns: list[int]) -> list[list[int]]:
    """The columns in groups, which columns without numbers part from one another."""
    runs = [[columns[0]]]
    for column in columns[1:]:
        if all(map(proposal.has_times, range(runs[-1][-1] + 1, column))):
            runs[-1].append(column)
        else:
            runs.append([column])
    return runs


def _headed_alike(headings: list[str]) -> bool:
    """Whether several headings are all bounds, or all of one series such as M1, M2."""
    if len(headings) < 2:
        return False
    one_series = series(headings[0]) is not None and len(set(map(series, headings))) == 1
    sides = set(map(_side, headings))  # with no upper bound, a "min" is minutes
    return one_series or ("time" not in sides and "upper" in sides)


def _has_ranges(proposal: Proposal, column: int) -> bool:
    return any(split(label(cell))[0] != "one" for cell in proposal.table.samples[column])


def _has_clocks(proposal: Proposal, column: int) -> bool:
    """Whether the column has cells such as 6:30."""
    cells = proposal.table.samples[column]
    return any(isinstance(cell, datetime.time) or CLOCK.fullmatch(label(cell)) for cell in cells)


def _shows_times(proposal: Proposal, column: int) -> bool:
    """Whether a word for time, a unit of time or a range bears out that the column holds times."""
    heading, cells = proposal.table.headings[column], proposal.table.samples[column]
    headed = split_unit(heading)[1] or split_side(heading)
    return bool(headed) or _has_ranges(proposal, column) or any(map(units_in, cells))


def _unlike_times(proposal: Proposal, own: Array, others: dict[int, Array]) -> Objection | None:
    """How a column of plain numbers differs from the machines' times."""
    given = own[~np.isnan(own)]
    longest = [np.nan_to_num(numbers).max() for numbers in others.values()]
    ranged = sum(_has_ranges(proposal, column) for column in others)
    if ranged > 1 and 2 * ranged >= len(others):
        return Objection("holds single numbers where others hold ranges")
    if len(given) > 1 and given.min() > FAR_LARGER * np.median(longest) > 0:
        return Objection("holds far larger numbers than the others")
    if len(given) >= SURE_ROWS and set(given) == {0, 1} and max(longest) > 3:
        return Objection("holds only 0 and 1")
    return None
