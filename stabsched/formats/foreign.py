"""Files that other programs write, refused by name."""

from __future__ import annotations

import re

from ..model.errors import InputError
from .table.cells import lists_operations, operations_in_one_cell

OPEN_SHOP = "an open shop, whose jobs have no fixed routes"
_SIGNS = {
    r'\A\s*(?:\{\s*["}]|\[\s*[\[{])': "JSON, in which shops are not read",
    r"\A\s*<[?!\w]": "XML or HTML",
    r"(?m)^[ \t]*+(?:Oper|Workcenter):[ \t]": "in LEKIN's format",
    r"(?m)^PRECEDENCE RELATIONS:": "a PSPLIB project",
    r"(?m)^\w++ ?= ?(?:\[\||array\dd)": "MiniZinc data",
    r"(?m)^BEGIN:VCALENDAR": "a calendar, and calendars are not modelled",
}


def refusal(what: str) -> InputError:
    """The error for a file that is `what`."""
    return InputError(f"The file is {what}. Give a table with the columns job, machine and time.")


def refuse_routes_on_lines(text: str) -> None:
    """Raise if the text gives each job a line such as ``J1: M1 (3), M2 (4)``."""
    lines = re.findall(r"(?m)^[^:,;\t\n]{1,40}:(.*)$", text[:20_000])
    if len(routes := [line.strip() for line in lines if lists_operations(line.strip())]) > 1:
        raise operations_in_one_cell(routes[0])


def refuse_foreign(text: str) -> None:
    """Raise if the text shows a format that is not read."""
    for sign, what in _SIGNS.items():
        if re.search(sign, text[:20_000]):
            raise refusal(what)
