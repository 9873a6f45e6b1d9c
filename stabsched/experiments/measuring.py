"""What the rows of all studies are made of."""

from __future__ import annotations

import time
from fractions import Fraction

from ..model.exact import Exact, Extended

Cell = int | float | bool | str | None
Row = dict[str, Cell]  # what was measured on one shop, by column


def six_digits(value: Extended) -> float:
    """A number as it is saved. Only an exact 0 becomes 0."""
    return float(f"{float(value):.6g}")


def error(value: Exact, optimum: Exact) -> float:
    """By how many percent `value` misses the optimum."""
    return six_digits(100 * (Fraction(value) / optimum - 1))


def since(started: float) -> float:
    """The seconds since a reading of `time.perf_counter`."""
    return round(time.perf_counter() - started, 4)
