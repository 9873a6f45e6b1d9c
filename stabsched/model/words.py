"""Numbers and lists as they appear in sentences."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Context

from .exact import Exact, Extended


def show(value: Extended, unit: str | None = None) -> str:
    """A number for people: exact where that is short, and marked where it is rounded.

    Examples
    --------
    >>> from fractions import Fraction
    >>> show(Fraction(3, 2)), show(Fraction(1, 3)), show(2**70)
    ('1.5', '1/3 (about 0.333333)', 'about 1.18059e+21')
    """
    if isinstance(value, float):
        return "infinite"
    return f"{_digits(value)} {unit}" if unit else _digits(value)


def _digits(value: Exact) -> str:
    top, bottom = value.numerator, value.denominator
    if top and abs(top.bit_length() - bottom.bit_length()) > 1000:  # beyond floats
        power = math.log10(abs(top)) - math.log10(bottom)
        return f"about {'-' if top < 0 else ''}{10 ** (power % 1):.3g}e{math.floor(power):+d}"
    if abs(top) < 10**15 and 10**9 % bottom == 0:
        return f"{Context(prec=30).divide(top, bottom):f}"
    rounded = f"about {float(value):.6g}"
    return f"{top}/{bottom} ({rounded})" if 1 < bottom < 10**4 and abs(top) < 10**7 else rounded


def counted(count: int, noun: str) -> str:
    """A count with its noun, in the plural where that is due.

    Examples
    --------
    >>> counted(1, "job"), counted(2500, "job")
    ('1 job', '2,500 jobs')
    """
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def some(names: Sequence[str], most: int = 10) -> str:
    """The first `most` names with commas between them, and an ellipsis if there are more."""
    return ", ".join(names if len(names) <= most else [*names[:most], "…"])
