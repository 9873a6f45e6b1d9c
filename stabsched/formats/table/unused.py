"""Warnings about columns that got no role, where the user may expect them to count."""

from __future__ import annotations

import re

from .grid import HEAD
from .header import counts_up
from .headings import NAMING, TIMING, meanings, names_machine, names_step, split_side
from .labels import label
from .proposal import Proposal
from .strays import is_no_machine, is_note, names_jobs
from .vocabulary import means, mentions, squash


def warn_of_unused(proposal: Proposal) -> None:
    """Name each column without a role, unless it is plainly a note or one more name for the job."""
    for column in proposal.free:
        if column not in proposal.explained and not is_note(proposal.table.headings[column]):
            _warn_of(proposal, column)
    _doubt_job_column(proposal)


def _warn_of(proposal: Proposal, column: int) -> None:
    heading = proposal.table.headings[column]
    if not proposal.table.samples[column]:
        if proposal.wide and not is_no_machine(proposal, column) and not meanings(heading):
            proposal.leave_out(column, ", since it is empty", "machine")
    elif mentions(heading, "calendar"):
        proposal.warnings.append(
            f"{proposal.about(column)} is not used: calendars and shifts are not modelled, and machines are "
            f"always available. Give {proposal.advice({column: None})} to confirm this reading."
        )
    elif proposal.long and _splits_jobs(proposal, column):
        role = "step" if proposal.has_only_numbers(column) else "job"
        proposal.leave_out(column, ", though it differs between the rows of one job", role)
    elif _holds_figures(proposal, column):
        if not _only_numbers_jobs(proposal, column):
            reason = ", so the times per piece are not multiplied by it" if _scales(proposal, heading) else ""
            proposal.leave_out(column, reason, _likely_role(proposal, heading))
    elif found := _why_text_matters(proposal, column):
        reason, role = found
        proposal.leave_out(column, f", though it {reason}", role)


def _scales(proposal: Proposal, heading: str) -> bool:
    """Whether the heading is that of a quantity, in a table whose times are for one piece."""
    times = (proposal.table.headings[column] for column in proposal.time_columns)
    return mentions(heading, "quantity") and any(
        mentions(text, "piece") or means(text, "piece", beside=TIMING) for text in times
    )


def _holds_figures(proposal: Proposal, column: int) -> bool:
    """Whether a column is one of numbers. A few among text are enough where times are to be expected."""
    heading = proposal.table.headings[column]
    times_expected = proposal.wide or bool(
        split_side(heading) or meanings(heading).keys() & {"time", "setup"}
    )
    return proposal.has_times(column) if times_expected else proposal.has_only_numbers(column)


def _only_numbers_jobs(proposal: Proposal, column: int) -> bool:
    """Whether a column such as "Order no." or "Index" is plainly one more name for the job."""
    heading = proposal.table.headings[column]
    if not (names_jobs(heading) or means(heading, "counter")):
        return False
    if not proposal.wide or mentions(heading, "number", "name"):
        return True
    # Among machines, "Batch" or "Index" may be one of them.
    before_times = column < min(proposal.time_columns)
    before_jobs = column < proposal.roles.get("job", -1)
    return before_times and (before_jobs or counts_up(proposal.table.samples[column]))


def _likely_role(proposal: Proposal, heading: str) -> str:
    """The role to suggest for a column of numbers."""
    if mentions(heading, "due", "promised"):
        return "due"
    for role in ("release", "setup", "weight"):
        if mentions(heading, role):
            return role
    if squash(heading).startswith("prior"):
        return "weight"
    if proposal.wide:
        return "machine"
    return "step" if proposal.long and "step" not in proposal.roles else "weight"


def _splits_jobs(proposal: Proposal, column: int) -> bool:
    """Whether a second column of orders, or text before the jobs, would group the rows in another way."""
    table = proposal.table
    jobs = proposal.roles["job"]
    surely_jobs = jobs in proposal.told or meanings(table.headings[jobs]).get("job") == 0
    leads = column < jobs and proposal.has_only_text(column) and not surely_jobs
    if not (leads or means(table.headings[column], "job", "order", "part", "case", beside=NAMING)):
        return False
    rows = zip(table["job"][:HEAD].tolist(), table[column][:HEAD].tolist())
    pairs = {(job, other) for job, other in rows if other != ""}
    return len(pairs) > len({job for job, _ in pairs})


def _why_text_matters(proposal: Proposal, column: int) -> tuple[str, str] | None:
    """Why a column of text may matter, and the role that it would have."""
    table = proposal.table
    heading, cells = table.headings[column], [label(cell) for cell in table.samples[column]]
    if mentions(heading, "machine", "resource", "plant"):
        if not proposal.long:
            return "names machines", "machine"
        if "machine" not in meanings(heading):  # such as "Other machine", but not "Machine name"
            return "speaks of machines; a choice of machines is not modelled", "machine"
    if mentions(heading, "due", "promised"):
        return "speaks of due dates", "due"
    if proposal.long:
        return None
    if (mentions(heading, "route") and not names_jobs(heading)) or names_step(heading):
        return "may give the jobs' routes", "route"
    if proposal.wide and _may_hold_times(heading, cells):
        return "may be a machine's times, which must be numbers", "machine"
    if not proposal.wide and _may_name_machines(heading, cells):
        return "may name the machine", "machine"
    return None


def _may_hold_times(heading: str, cells: list[str]) -> bool:
    """Whether the heading is a machine's, or most cells are such as "about 5" or "~5"."""
    hedged = [c for c in cells if "~" in c or (" " in c and re.fullmatch(r"\D{0,8}\d[\d.,]*\W?", c))]
    return _is_machine(heading) or 2 * len(hedged) > len(cells)


def _may_name_machines(heading: str, cells: list[str]) -> bool:
    """Whether the cells differ, and are called like machines, stand under "Line" or the like, or recur."""
    different = set(cells)
    if len(different) < 2:
        return False
    if all(map(_is_machine, different)) or means(heading, "place", beside=NAMING):
        return True
    may_recur = names_jobs(heading) or "family" in meanings(heading)
    return len(different) < len(cells) and not may_recur


def _is_machine(text: str) -> bool:
    return names_machine(text) or means(text, "trade")


def _doubt_job_column(proposal: Proposal) -> None:
    """Warn if the jobs' names are numbers that stand among the machines, as under "Batch"."""
    column = proposal.roles.get("job")
    if column is None or column in proposal.told or len(proposal.slots) < 2:
        return
    among_times = min(proposal.time_columns) < column and proposal.has_only_numbers(column)
    if among_times and meanings(proposal.table.name(column)).get("job"):  # rank 0 is "Job" itself
        proposal.warnings.append(
            f"{proposal.about(column)} is read as the jobs' names. If it is a machine, give "
            f"{proposal.advice({column: 'machine'})}; "
            f"{proposal.advice({column: 'job'})} confirms this reading."
        )
