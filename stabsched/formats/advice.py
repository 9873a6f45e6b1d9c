"""How a message spells the argument that would settle it.

The command rewrites these spellings as its own flags, so a message holds no other Python.
"""

from __future__ import annotations

import json
from collections.abc import Mapping

ONE_TABLE = (
    "Only one table is read: put bounds or dates side by side, or give a row for each operation under job, "
    "machine, time. Routes and set-ups may have sheets of their own in a workbook."
)


def column_roles(roles: Mapping[str, str | None]) -> str:
    """The argument that gives these headings these roles.

    Examples
    --------
    >>> print(column_roles({"Line": "machine", "Qty": None}))
    columns={"Line": "machine", "Qty": None}
    """
    entries = (f"{_literal(heading)}: {_literal(role)}" for heading, role in roles.items())
    return "columns={" + ", ".join(entries) + "}"


def _literal(text: str | None) -> str:
    return "None" if text is None else json.dumps(text, ensure_ascii=False)
