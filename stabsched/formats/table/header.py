"""Finding a table's header, and what each of its columns holds."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from ...model.errors import InputError
from ...model.exact import Array
from .cells import is_numeric
from .grid import HEAD, Grid, distinct
from .labels import label

T = TypeVar("T")

LOWER = "lower|low|lo|lb|min|minimum|minimal|shortest|optimistic|best ?case"
UPPER = "upper|high|hi|ub|max|maximum|maximal|longest|pessimistic|worst ?case"
DEVIATION = r"deviation|dev|tolerance|delta|spread|uncertainty|plus ?minus|±|\+/?-"
UNIT = "s|secs?|seconds|mins?|minutes|h|hrs?|hours|d|days|weeks"
_TIME = "(?:processing|process|proc|run|estimated?|expected|times?|durations?|dauer|zeit|bound|limit)"
_NAMED = "(?:s|name|id|no|nr|number|code|label)?"

# For each role, patterns for a heading without case, accents and spaces. An earlier pattern is preferred.
ROLES = {
    "job": [
        f"job{_NAMED}",
        f"(?:(?:work)?order|auftrag|trabajo){_NAMED}",
        f"(?:part|product|item|lot|batch){_NAMED}",
        f"(?:task|tache|tarea|activity){_NAMED}",
        "name",
        "id",
    ],
    "machine": [
        f"(?:machine|maschine|maquina){_NAMED}",
        f"(?:ress?ource|(?:work)?station|workcent(?:er|re)|equipment|processor){_NAMED}",
    ],
    "lower": [f"(?:{_TIME}*|[pt])(?:{LOWER}){_TIME}*(?:{UNIT})?", "a|l|pl|from"],
    "upper": [f"(?:{_TIME}*|[pt])(?:{UPPER}){_TIME}*(?:{UNIT})?", "b|u|pu|to"],
    "time": [
        f"{_TIME}*(?:times?|durations?|nominal|range|interval|bounds|dauer|zeit|duree|duracion){_TIME}*"
        f"(?:(?:in)?(?:{UNIT}))?",
        "p|pj|pij|t|processing|estimate|mean|minutes|hours|days|seconds",
    ],
    "deviation": [f"(?:max)?(?:{DEVIATION})(?:percent|pct)?"],
    "weight": ["(?:job|priority)?weights?|gewicht|poids|peso", "w|wj|wi|importance"],
    "release": ["(?:released?|ready|arrival)(?:dates?|times?|at)?|earlieststart", "r|rj"],
    "due": ["due(?:dates?|times?|at|by)?|deadline", "dj"],
    "after": ["after|predecessors?|waitsfor|dependson"],
    "setup_after": ["setupafter"],
    "unit": ["unit"],
    "step": ["step(?:no|nr|number)?", "(?:op|operation)(?:no|nr|number|index)?|seq|sequence|position|rank"],
    "start": ["(?:planned)?(?:start|begin)s?(?:time|at)?"],
    "end": ["(?:planned)?(?:end|finish|completion)s?(?:time|at)?"],
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def squash(heading: str) -> str:
    """A heading without case, accents, spaces and punctuation."""
    return re.sub(r"[^\w±]|_", "", re.sub(r"\+/?-", "±", unicodedata.normalize("NFKD", heading).casefold()))


def unit(heading: str) -> str:
    """The first letter of the unit in a heading such as ``lower (h)``, or ""."""
    found = re.search(rf"(?i)[(\[](?:in )?({UNIT})\.?[)\]]", heading)
    return found[1][0].lower() if found else ""


@lru_cache(4096)
def meanings(heading: str) -> dict[str, int]:
    """The roles that a heading may have, each with its rank. ``time (min)`` has two."""
    keys = {squash(heading), squash(_BRACKETS.sub("", heading))} if len(heading) <= 60 else set()
    return {
        role: rank
        for role, patterns in ROLES.items()
        for rank, pattern in reversed(list(enumerate(patterns)))
        if any(re.fullmatch(pattern, key) for key in keys)
    }


def find_header(grid: Grid) -> tuple[int, tuple[int, int]]:
    """The row that looks most like a header, and how much: its known headings, then all its headings."""
    best, score = 0, (0, 0)
    for i, row in enumerate(grid.cells[:HEAD].tolist()):
        filled = [cell for cell in row if cell != ""]
        known = {min(found) for cell in filled if isinstance(cell, str) and (found := meanings(cell))}
        sure = any(
            meanings(label(cell)).get("job") == 0 for cell in filled[:3]
        )  # then machines may be numbers
        if (len(known), len(filled)) > score and (sure or not any(map(is_numeric, filled))):
            best, score = i, (len(known), len(filled))
    return best, score


@dataclass(frozen=True)
class Table:
    """The rows below a header."""

    body: Grid
    headings: list[str]
    roles: dict[str, int]  # role: column

    @classmethod
    def of(cls, grid: Grid, top: int | None = None) -> Table:
        """The table whose header is the row `top`, by default the likeliest."""
        if not len(grid.cells):
            raise InputError("The table is empty. Give a header and a row for each operation.")
        top = find_header(grid)[0] if top is None else top
        headings, top = _headings(grid, top)
        roles, below = _roles(headings), grid.cells[top + 1 : top + 2].ravel().tolist()
        names = [below[roles[role]] for role in ("job", "machine") if role in roles and below]
        if set(names) == {""} and not any(map(is_numeric, below)):  # a row of units
            headings = [
                f"{h} [{u}]" if unit(f"[{u}]") or u == "%" else h
                for h, u in zip(headings, (u.strip("()[]") for u in below))
            ]
            top += 1
        return cls(replace(grid, cells=grid.cells[top + 1 :], rows=grid.rows[top + 1 :]), headings, roles)

    def __getitem__(self, column: str | int) -> Array:
        return self.body.cells[:, self.roles[column] if isinstance(column, str) else column]

    def keep(self, wanted: Array) -> Table:
        """Only the rows where `wanted` is true."""
        if wanted.all():
            return self
        rows = [row for row, keep in zip(self.body.rows, wanted.tolist()) if keep]
        return replace(self, body=replace(self.body, cells=self.body.cells[wanted], rows=rows))

    def where(self, row: Any) -> str:
        """A row and its job, to begin a message."""
        job = " ".join(label(self["job"][row])[:60].split()) if "job" in self.roles else ""
        return f"Row {self.body.rows[row]}" + f", job {job}" * bool(job)

    def parse(self, column: int, cells: Any, read: Callable[[Any], T]) -> tuple[list[T], Array]:
        """`read` applied once to each different cell, and each row's position among the results."""
        different, index = distinct(cells)
        values: list[T] = []
        try:
            values.extend(map(read, different))
        except InputError as error:
            row = np.argmax(index == len(values))
            raise InputError(f"{self.where(row)}: the cell under {self.headings[column]!r} {error}") from None
        return values, index


def _headings(grid: Grid, top: int) -> tuple[list[str], int]:
    """The headings and their last row. Machines may stand in one row, above repeated ``min`` and ``max``."""
    texts = [label(cell) for cell in grid.cells[top]]
    for low in (top, top + 1):
        if not 0 < low < len(grid.cells):
            continue
        above, below = ([label(cell) for cell in grid.cells[row]] for row in (low - 1, low))
        sides = [meanings(text).keys() & {"lower", "upper", "time", "deviation"} for text in below]
        if sum(map(bool, sides)) > 2 and sum("upper" in s or "deviation" in s for s in sides) > 1:
            machine, texts = "", []
            for over, under, side in zip(above, below, sides):
                machine = over or machine
                texts.append(f"{machine} {under}".strip() if side else under or over)
            if len(set(filter(None, above))) > 1:
                return texts, low
            texts = [label(cell) for cell in grid.cells[top]]
    return texts, top


def _roles(headings: list[str]) -> dict[str, int]:
    roles: dict[str, int] = {}
    found = [meanings(heading) for heading in headings]
    paired = any("upper" in meaning for meaning in found)
    for role in ROLES:
        ranked = sorted(
            # A heading with a second meaning, as "time (min)" has, yields to one without.
            (meaning[role], len(meaning), column)
            for column, meaning in enumerate(found)
            if role in meaning
            and column not in roles.values()
            and not (role == "lower" and "time" in meaning and not paired)  # then "min" means minutes
        )
        spare = (
            role == "step"
            or (role == "time" and "lower" in roles)
            or (role == "job" and ranked and ranked[0][0])
        )
        if len(ranked) > 1 and ranked[0][:2] == ranked[1][:2] and not spare:
            one, other = (headings[column] for _, _, column in ranked[:2])
            raise InputError(f"The columns {one!r} and {other!r} could both be {role!r}. Rename one of them.")
        if ranked:
            roles[role] = ranked[0][2]
    return roles
