"""Labels in cells. What people type is tidied; what would not survive that is written escaped."""

from __future__ import annotations

import datetime
import json
import re
import unicodedata
from contextlib import suppress
from typing import Any

from ...model.errors import InputError

DASHES = frozenset(["-", "--", "‐", "‑", "–", "—", "−", "－"])
FORMULA = ("=", "+", "-", "@")  # how a cell starts if a spreadsheet would run it
# Control characters, and what XML or a workbook's own _x000D_ escapes would change.
_FRAGILE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]|x[0-9A-Fa-f]{4}_")
_QUOTED = r'"(?:[^"\\]|\\.)*"'


def label(cell: Any) -> str:
    """The label in a tidy cell. A workbook holds the job 7 as a number, which may come as 7.0."""
    if not isinstance(cell, str):
        if isinstance(cell, datetime.datetime):
            return str(cell).removesuffix(" 00:00:00")
        return str(cell).removesuffix(".0")
    if cell.startswith("'"):
        if cell.startswith(FORMULA, 1):
            return cell[1:]
        if cell.startswith('"', 1):
            with suppress(ValueError):
                return str(json.loads(cell[1:]))
    return unicodedata.normalize("NFC", cell)


def escape(name: str, machine: bool = False) -> str:
    """A cell whose `label` is `name`, and which does not mean "no machine"."""
    if label(name.strip()) != name or _FRAGILE.search(name) or (machine and name in DASHES):
        return "'" + _quote(name)
    return name


def _quote(name: str) -> str:
    return json.dumps(name).replace("_", r"\u005f")


def write_after(job: str, step: int) -> str:
    """One entry of the ``after`` column."""
    plain = escape(job) == job and not re.search(r"""[;"]|^['=+@-]""", job)
    return f"{job if plain else _quote(job)} step {step}"


def read_after(cell: Any) -> list[tuple[str, int | None]]:
    """The (job, step) pairs of an ``after`` cell, such as ``Door step 2; Lid``. None is the last step."""
    pairs: list[tuple[str, int | None]] = []
    for entry in re.findall(rf"\s*((?:{_QUOTED})?[^;]*);?", label(cell)):
        parts = re.fullmatch(r"(?is)(.*\S) step ([0-9]{1,9})", entry.strip())
        job = parts[1] if parts else entry.strip()
        if re.fullmatch(_QUOTED, job):
            try:
                job = json.loads(job)
            except ValueError:
                raise InputError(
                    f"names {job[:40]}, which is not a job. Write it as in the job column."
                ) from None
        if job:
            pairs.append((job, int(parts[2]) if parts else None))
    return pairs
