"""What the rows of all studies are made of."""

from __future__ import annotations

import time
from fractions import Fraction

from ..model.exact import Exact

Cell = int | float | bool | str | None
Row = dict[str, Cell]  # what was measured on one shop, by column


def error(value: Exact, optimum: Exact) -> float:
    """By how many percent `value` misses the optimum, to six digits, so that only an exact hit gives 0."""
    return float(f"{float(100 * (Fraction(value) / optimum - 1)):.6g}")


def since(started: float) -> float:
    """The seconds since a reading of `time.perf_counter`."""
    return round(time.perf_counter() - started, 4)
