"""Labels in cells. What people type is tidied; what would not survive that is written escaped."""

from __future__ import annotations

import datetime
import json
import re
import unicodedata
from contextlib import suppress
from decimal import Context, Inexact
from fractions import Fraction

from ...model.errors import InputError
from ...model.exact import Exact
from .grid import Cell

DASHES = frozenset(["-", "--", "‐", "‑", "–", "—", "−", "－"])
FORMULA = ("=", "+", "-", "@")  # how a cell starts if a spreadsheet would run it
# Control characters, and what XML or a workbook's own _x000D_ escapes would change.
_FRAGILE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]|x[0-9A-Fa-f]{4}_")
_QUOTED = r'"(?:[^"\\]|\\.)*"'


def label(cell: Cell) -> str:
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


def _entry(job: str) -> str:
    """A job's name within a list: as it is, or in quotes where that would be misread."""
    plain = escape(job) == job and not re.search(r"""[;"]|^['=+@-]""", job)
    return job if plain else _quote(job)


def _entries(cell: Cell) -> list[str]:
    """The parts of a cell between its semicolons, other than those in quotes."""
    parts = (part.strip() for part in re.findall(rf"\s*((?:{_QUOTED})?[^;]*);?", label(cell)))
    return [part for part in parts if part]


def _job(text: str) -> str:
    """The name that `_entry` wrote."""
    try:
        return json.loads(text) if re.fullmatch(_QUOTED, text) else text
    except ValueError:
        raise InputError(f"names {text[:40]}, which is not a job. Write it as in the job column.") from None


def write_after(job: str, step: int) -> str:
    """One entry of the ``after`` column."""
    return f"{_entry(job)} step {step}"


def read_after(cell: Cell) -> list[tuple[str, int | None]]:
    """The (job, step) pairs of an ``after`` cell, such as ``Door step 2; Lid``. None is the last step."""
    pairs: list[tuple[str, int | None]] = []
    for entry in _entries(cell):
        parts = re.fullmatch(r"(?is)(.*\S) step ([0-9]{1,9})", entry)
        pairs.append((_job(parts[1]), int(parts[2])) if parts else (_job(entry), None))
    return pairs


def write_setup(before: str | None, time: Exact) -> str:
    """One entry of the ``setup_after`` column. None is the start of the day."""
    if before is None:
        return f"start: {digits(time)}"
    return f"{_quote(before) if before.casefold() == 'start' else _entry(before)}: {digits(time)}"


def read_setups(cell: Cell) -> list[tuple[str | None, str]]:
    """The jobs before, each with its time, in a ``setup_after`` cell such as ``start: 2; Door: 5``."""
    pairs: list[tuple[str | None, str]] = []
    for entry in _entries(cell):
        before, colon, time = (part.strip() for part in entry.rpartition(":"))
        if not (before and colon):
            raise InputError(
                f"has {entry[:40]!r}. Give each job before with its time, as in 'Door: 5; Lid: 2'."
            )
        pairs.append((None if before.casefold() == "start" else _job(before), time))
    return pairs


def digits(value: int | float | Fraction) -> str:
    """A decimal where one is exact, and otherwise a fraction."""
    if isinstance(value, Fraction):
        with suppress(Inexact):
            return f"{Context(prec=400, traps=[Inexact]).divide(value.numerator, value.denominator):f}"
    return str(value).removesuffix(".0")
