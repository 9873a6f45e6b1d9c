"""Columns that are no part of the shop, or may not be.

A column is left out when its heading or its cells rule out a machine. When they only make one unlikely, it
stays. Either way a warning names it, unless it is plainly a note.
"""

from __future__ import annotations

import re

import numpy as np

from ...model.errors import InputError
from .evidence import first_rows, rows_that_add_up
from .grid import HEAD, distinct
from .header import counts_up
from .headings import (
    FORMS,
    NAMING,
    SYMBOL,
    TIMING,
    in_series,
    meanings,
    names_machine,
    names_step,
    series,
    split_side,
)
from .labels import label
from .proposal import Proposal
from .vocabulary import entries, means, mentions, squash, words

SURE_ROWS = 3  # a column that adds up the others in this many rows is no machine
FAR_LARGER = 30  # times the others: more likely a price or an order number than a time


def _is_note(heading: str) -> bool:
    return not squash(heading) or means(heading, "note", beside=("number", *TIMING))


def _names_jobs(heading: str) -> bool:
    return meanings(heading).get("job", SYMBOL) < len(FORMS["job"][0]) - 1


def _is_figure(proposal: Proposal, heading: str) -> bool:
    """Whether the heading speaks of something other than a time, such as "Batch size" or "Start"."""
    if means(heading, "end", beside=("dating",)) and mentions(heading, "trade"):  # Finish may be a machine
        return any("start" in meanings(other) for other in proposal.table.headings)
    if (
        mentions(heading, "trade")
        and not mentions(heading, "total")
        and words(heading)[-1] in entries("trade")
    ):
        return False
    numbering = (bool(words(heading)) and words(heading)[-1] in entries("number")) or heading.endswith("#")
    topics = ("figure", "calendar", "total", "due", "promised", "weight", "release")
    plain = names_machine(heading) or (split_side(heading) and split_side(heading)[1] in ("lower", "upper"))
    return not plain and bool(
        numbering or mentions(heading, *topics) or meanings(heading).keys() & {"start", "end"}
    )


def is_no_machine(proposal: Proposal, column: int) -> bool:
    """Whether the column's heading rules out a machine."""
    heading = proposal.table.headings[column]
    return _names_jobs(heading) or heads_no_times(proposal, heading)


def heads_no_times(proposal: Proposal, heading: str) -> bool:
    """Whether a heading is that of notes, row numbers or figures other than times."""
    return _is_note(heading) or means(heading, "counter") or _is_figure(proposal, heading)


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
        reason, sure = _against(proposal, column, numbers[column], others) if others else ("", False)
        if sure:
            kept.remove(column)
            proposal.leave_out(column, f", since it {reason}", "machine")
        elif reason:
            proposal.warnings.append(
                f"{proposal.about(column)} is read as a machine, though it {reason}. If it is none, give "
                f"{proposal.advice({column: None})}; {proposal.advice({column: 'machine'})} confirms "
                "this reading."
            )
    return kept


def _against(
    proposal: Proposal, column: int, own: np.ndarray, others: dict[int, np.ndarray]
) -> tuple[str, bool]:
    """Why a column may be no machine, if there is a reason, and whether the reason settles it."""
    table = proposal.table
    heading, rest = table.headings[column], [table.headings[c] for c in others]
    subjects = [split[0].casefold() for text in rest if (split := split_side(text))]
    subject = (split_side(heading) or (heading,))[0].casefold()
    if in_series(heading, rest) or names_machine(heading) or subject in [*subjects, *map(str.casefold, rest)]:
        return "", False
    block = np.column_stack(list(others.values()))
    sides = [(split_side(text) or ("", "time"))[1] for text in rest]
    roles = meanings(heading).keys() - {"job", "end", "family", "deviation"} if len(heading) > 1 else set()
    trade = mentions(heading, "trade")
    groups = [block, *(block[:, np.array(sides) == side] for side in set(sides))]
    if (rows := max(rows_that_add_up(own, group) for group in groups)) > 1:
        return "adds up the other times", not trade and (rows >= SURE_ROWS or "time" in roles)
    if trade:
        return "", False
    before_jobs = column < proposal.roles.get("job", -1)
    if counts_up(table.samples[column]) and (before_jobs or len(table.samples[column]) >= SURE_ROWS):
        return "counts the rows", before_jobs
    if before_jobs:
        return "stands before the jobs' names", False
    if roles or means(heading, "statistic", beside=TIMING):
        return "is not headed like one", False
    if (
        len(rest) > 1
        and (all(side != "time" for side in sides) or (series(rest[0]) and in_series(rest[0], rest[1:])))
        and (len({series(text) for text in rest}) == 1 or "time" not in sides)
    ):
        return "is not headed like the others", False
    given, elsewhere = own[~np.isnan(own)], block[~np.isnan(block)]
    if len(given) > 1 and len(elsewhere) and given.min() > FAR_LARGER * elsewhere.max() > 0:
        return "holds far larger numbers than the others", False
    if len(given) >= SURE_ROWS and set(given) == {0, 1} and elsewhere.max(initial=0) > 3:
        return "holds only 0 and 1", False
    return "", False


def warn_of_unused(proposal: Proposal) -> None:
    """Name each column without a role that the user may expect to count."""
    table = proposal.table
    across = (
        not proposal.long and "machine" not in proposal.slots[0].columns and proposal.slots[0].machine != "M1"
    )
    across = across or len(proposal.slots) > 1
    for column in proposal.free:
        heading = table.headings[column]
        if column in proposal.explained or _is_note(heading):
            continue
        if not table.samples[column]:
            if across and not is_no_machine(proposal, column) and not meanings(heading):
                proposal.leave_out(column, ", since it is empty", "machine")
        elif mentions(heading, "calendar"):
            proposal.warnings.append(
                f"{proposal.about(column)} is not used: calendars and shifts are not modelled, and "
                "machines are "
                f"always available. Give {proposal.advice({column: None})} to confirm this reading."
            )
        elif proposal.long and _splits_jobs(proposal, column):
            role = "step" if proposal.has_only_numbers(column) else "job"
            proposal.leave_out(column, ", though it differs between the rows of one job", role)
        elif proposal.has_times(column) and (
            across or proposal.has_only_numbers(column) or _has_units(heading)
        ):
            if not _only_numbers_jobs(proposal, column, across):
                proposal.leave_out(column, "", _likely_role(proposal, heading, across))
        elif reason := _against_ignoring_text(proposal, column):
            proposal.leave_out(column, f", though it {reason[0]}", reason[1])
    _doubt_job_column(proposal)


def _has_units(heading: str) -> bool:
    return bool(split_side(heading) or meanings(heading).keys() & {"time", "setup"})


def _only_numbers_jobs(proposal: Proposal, column: int, across: bool) -> bool:
    """Whether a column such as "Order no." or "Index" is plainly one more name for the job."""
    heading = proposal.table.headings[column]
    if not (_names_jobs(heading) or means(heading, "counter")):
        return False
    return (
        not across
        or (
            column < min(proposal.time_columns)
            and (column < proposal.roles.get("job", -1) or counts_up(proposal.table.samples[column]))
        )
        or mentions(heading, "number", "name")
    )


def _likely_role(proposal: Proposal, heading: str, across: bool) -> str:
    for role, topics in {
        "due": ("due", "promised", "dating"),
        "release": ("release",),
        "setup": ("setup",),
    }.items():
        if mentions(heading, *topics[:2]):
            return role
    if mentions(heading, "weight") or squash(heading).startswith("prior"):
        return "weight"
    return "machine" if across else "step" if proposal.long and "step" not in proposal.roles else "weight"


def _splits_jobs(proposal: Proposal, column: int) -> bool:
    """Whether a second column of orders or parts would group the rows in another way."""
    table = proposal.table
    if not means(table.headings[column], "job", "order", "part", "case", beside=NAMING):
        return False
    pairs = {
        pair for pair in zip(table["job"][:HEAD].tolist(), table[column][:HEAD].tolist()) if pair[1] != ""
    }
    return len(pairs) > len({job for job, _ in pairs})


def _against_ignoring_text(proposal: Proposal, column: int) -> tuple[str, str] | None:
    """Why a column of text may matter, and the role that it would have."""
    table = proposal.table
    heading, cells = table.headings[column], [label(cell) for cell in table.samples[column]]
    if mentions(heading, "machine", "resource", "plant") and not (
        proposal.long and "machine" in meanings(heading)
    ):
        return (
            "speaks of machines; a choice of machines is not modelled" if proposal.long else "names machines",
            "machine",
        )
    if mentions(heading, "due", "promised"):
        return "speaks of due dates", "due"
    if proposal.long:
        return None
    if (mentions(heading, "route") and not _names_jobs(heading)) or names_step(heading):
        return "may give the jobs' routes", "route"
    if len(proposal.slots) > 1 or proposal.slots[0].machine != "M1":
        figures = sum(
            (bool(re.fullmatch(r"\D{0,8}\d[\d.,]*\W?", cell)) and " " in cell) or "~" in cell
            for cell in cells
        )
        machine = means(heading, "trade") or names_machine(heading) or 2 * figures > len(cells)
        return ("may be a machine's times, which must be numbers", "machine") if machine else None
    repeats = 1 < len(distinct(cells)[0]) < len(cells) and not (
        _names_jobs(heading) or "family" in meanings(heading)
    )
    named = len(set(cells)) > 1 and all(names_machine(cell) or means(cell, "trade") for cell in cells)
    if repeats or named or (means(heading, "place", beside=NAMING) and len(set(cells)) > 1):
        return "may name the machine", "machine"
    return None


def _doubt_job_column(proposal: Proposal) -> None:
    """Warn if the jobs' names are numbers that stand among the machines, as under "Batch"."""
    column, times = proposal.roles.get("job"), proposal.time_columns
    if column is None or column in proposal.told or proposal.long or len(proposal.slots) < 2:
        return
    if (
        min(times) < column
        and proposal.has_only_numbers(column)
        and meanings(proposal.table.name(column)).get("job")
    ):
        proposal.warnings.append(
            f"{proposal.about(column)} is read as the jobs' names. If it is a machine, give "
            f"{proposal.advice({column: 'machine'})}; {proposal.advice({column: 'job'})} confirms "
            "this reading."
        )
