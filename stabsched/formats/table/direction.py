"""Which way a table runs: a row for each job, or a column."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from .grid import HEAD, Grid
from .header import Table, counts_up, find_header
from .headings import SYMBOL, is_numbered, meanings, names_machine, series, split_side, split_unit
from .labels import label
from .units import is_time
from .vocabulary import means, mentions, squash, words

DOUBT = (
    "Each row is read as a job, such as {job!r}, and each column as a machine, such as {machine!r}. "
    'If it is the other way round, give jobs_in="columns"; jobs_in="rows" confirms this reading.'
)


def upright(grid: Grid, jobs_in: str | None, told: Collection[str]) -> tuple[Table, list[str]]:
    """The table, turned if need be so that its jobs run downwards, and a warning if the way is in doubt.

    `jobs_in` is the user's word on it, and `told` holds the squashed headings that the user has named.
    """
    top = find_header(grid, told)[0]
    table = Table.of(grid, top)
    left = next((c for c in range(len(table.headings)) if any(grid.cells[top : top + HEAD, c] != "")), 0)
    corner, *across = table.headings[left:]
    down = [
        label(row[left]) for row in table.body.cells[:HEAD].tolist() if any(map(_is_figure, row[left + 1 :]))
    ]
    across, down = _names(across), _names(down)
    way = jobs_in or _way(corner, across, down, told)
    if way == "columns":
        return _turned(grid, top), []
    return table, [DOUBT.format(job=down[0], machine=across[0])] if way == "unsure" else []


def _is_figure(cell: object) -> bool:
    return cell != "" and is_time(cell)


def _names(texts: list[str]) -> list[str]:
    return [
        text
        for text in texts
        if (text and not mentions(text, "total", "statistic", "note")) or _is_field(text)
    ]


def _way(corner: str, across: list[str], down: list[str], told: Collection[str]) -> str:
    """ "rows", "columns" or "unsure", from the corner and the names along the top and down the side."""
    if not across or not down or any(squash(text) in told for text in across):
        return "rows"
    if any(squash(text) in told for text in down):
        return "columns"
    if any(_is_field(text) or mentions(text, "trade") for text in across if not _is_job(text)):
        return "rows"
    if all(map(_is_job, down)) or ("job" in meanings(corner) and all(map(is_time, down))):
        return "rows"
    fields = [
        text for text in down if _is_field(text) or (len(text) > 1 and text.islower() and meanings(text))
    ]
    symbols = all(meanings(text) or text == "d" for text in down) and any("time" in meanings(t) for t in down)
    if all(map(_is_job, across)) or 2 * len(fields) > len(down) or symbols or _heads_machines(corner):
        return "columns"
    numbered = counts_up(across) or (len(across) > 2 and all(series(text) == "a" for text in across))
    trades = 2 * sum(mentions(text, "trade") for text in down) >= len(down)
    if numbered and (trades or fields):
        return "columns"
    letters_down = all(series(text) == "a" for text in down)
    in_a_series = not letters_down and len({series(text) for text in down}) == 1 and series(down[0])
    doubt = trades or fields or (numbered and not in_a_series)
    return "unsure" if doubt and len(down) > 1 and len(across) > 1 else "rows"


def _is_job(text: str) -> bool:
    return is_numbered(text, "job", "order", "part", "task", "case", initials="j")


def _is_field(text: str) -> bool:
    """Whether the text is such as heads a job's numbers: "Due date", "Machine A" or "Cutting time"."""
    roles = [
        role for role, rank in meanings(text).items() if role != "job" and (rank != SYMBOL or len(text) > 1)
    ]
    subject, side = split_side(text) or ("", "")
    sided = side and words(text)[0] not in ("a", "b") and words(text)[-1] not in ("a", "b")
    first_machines = names_machine(text) and (len(words(text)[0]) > 1 or len(words(text)[-1]) < 3)
    spelt_out = len(words(text)) > 1 and means(words(text)[0], "machine")
    return bool(
        roles or first_machines or spelt_out or split_unit(text)[1] or (sided and not _is_job(subject))
    )


def _heads_machines(corner: str) -> bool:
    """Whether the corner says that machines stand below it, as "Machine" and "Machine \\ Job" do."""
    return "machine" in meanings(corner) or "machine" in meanings(re.split(r"[/\\]", corner)[0].strip())


def _turned(grid: Grid, top: int) -> Table:
    """The table with rows and columns exchanged. Its first column names the jobs, unless it holds times."""
    above = Table.of(grid, top).above if top else {}
    turned = grid.take(slice(top, None)).transposed()
    table = Table.of(turned, min(find_header(turned)[0], 1) if _has_two_label_columns(turned) else 0)
    corner = meanings(table.headings[0])
    holds_figures = corner and not corner.keys() & {"job", "machine"} and all(map(is_time, table.samples[0]))
    if "job" not in corner and not holds_figures:
        table = replace(table, headings=["job", *table.headings[1:]])
    return replace(table, above=above)


def _has_two_label_columns(turned: Grid) -> bool:
    return len(turned.cells) > 2 and not any(map(_is_figure, turned.cells[1].tolist()))
