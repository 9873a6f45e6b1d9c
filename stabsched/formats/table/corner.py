"""Which way a matrix of set-ups runs, by the words and arrows in its corner and around it."""

from __future__ import annotations

import re
from typing import NamedTuple

from .headings import NAMING
from .vocabulary import means

KINDS = ("job", "order", "part", "task", "family", *NAMING)  # as in "From colour"
_ENDS, _AXES = ("from", "to"), ("row", "column")
_ARROWS = {"↓": "row", "→": "column"}
_USUAL = {("from", "row"), ("to", "column")}


class Direction(NamedTuple):
    """How a matrix is read."""

    turned: bool  # whether the rows are the jobs after, and not as usual the jobs before
    sure: bool  # False if its words could also mean the opposite


def direction(corner: str, above: list[str]) -> Direction:
    """What the corner cell says, or else a lone caption above the matrix.

    Examples
    --------
    >>> direction("To →", []), direction("to/from", [])
    (Direction(turned=False, sure=True), Direction(turned=True, sure=True))
    """
    if not corner and len(above) == 1 and means(above[0], "from", beside=KINDS):
        return Direction(turned=True, sure=False)
    marks = _marks(corner)
    ends, axes = ([mark for mark in marks if mark in kind] for kind in (_ENDS, _AXES))
    if not ends or marks in (["from"], ["from", "column", "to"]):  # in "From → To" the arrow only joins
        return Direction(turned=False, sure=not axes or bool(ends))
    if len(ends) == len(axes):  # as in "From → To ↓"
        turned = [pair not in _USUAL for pair in zip(ends, axes)]
        return Direction(turned[0], sure=len(set(turned)) == 1)
    if len(set(ends)) == len(ends) == 2:  # as in "from/to", where the first word is for the rows
        return Direction(ends[0] == "to", sure=not axes or marks[1] == "row" or marks[2] == "column")
    # A lone "To" may head the names below it or those beside it.
    return Direction(means(corner, "to", beside=KINDS), sure=False)


def speaks_of_direction(caption: str) -> bool:
    """Whether a caption says more of rows and columns than "from row to column", as they are read."""
    marks = _marks(caption)
    ends, axes = ([mark for mark in dict.fromkeys(marks) if mark in kind] for kind in (_ENDS, _AXES))
    joins = marks == ["from", "column", "to"] and "→" in caption
    return bool(axes) and not joins and set(zip(ends, axes)) != _USUAL


def _marks(text: str) -> list[str]:
    """Each "from", "to", "row" and "column" that the text's words and arrows stand for, in order."""
    marks, after_a_name = [], False
    for word in re.findall(r"[↓→/\\]|[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)):
        mark = _ARROWS.get(word) or next((kind for kind in _ENDS + _AXES if means(word, kind)), None)
        if mark and not (after_a_name and word == "A"):  # the A of "Booth A" is not the French "à"
            marks.append(mark)
        after_a_name = not mark and word.isalpha()
    return marks
