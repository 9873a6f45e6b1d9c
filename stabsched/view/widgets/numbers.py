"""Numbers on controls and tiles: how fine a slider is, how a number reads, and what a reader typed."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from fractions import Fraction

from ...model.errors import InputError
from ...model.exact import Exact, exact
from ...model.results import Bounded
from ..charts.labels import amount, short

MOST_STEPS = 80  # about the pixels of a track on a laptop
BETWEEN_ENDS = re.compile(r"to|–|—|\.\.+|(?<![eE])-")  # but not the minus of 1e-3


def grain(size: Exact | float) -> Fraction:
    """The power of ten that splits `size` into 100 to 1,000 parts."""
    return Fraction(10) ** (math.floor(math.log10(size or 1)) - 2)


def stride(length: Exact) -> Fraction:
    """The step of a track: 1, 2 or 5 times a power of ten, and coarse enough for a mouse to reach each one.

    Examples
    --------
    >>> [float(stride(length)) for length in (7, 10, 24, 450)]
    [0.1, 0.2, 0.5, 10.0]
    """
    fine = grain(length)
    return next(fine * times for times in (2, 5, 10, 20) if length <= MOST_STEPS * fine * times)


def nearest(value: Exact, step: Exact) -> Exact:
    """The multiple of `step` that is closest to `value`."""
    return round(Fraction(value) / step) * step


def figure(result: Bounded) -> str:
    """A radius or a regret in a few letters."""
    upper = amount(result.schedule.instance, result.upper)
    return upper if result.proven or result.lower == math.inf else f"{short(result.lower)} to {upper}"


def interval(low: Exact, high: Exact) -> str:
    """Bounds with four digits, or as many more as it takes to tell them apart. A fixed time is one number.

    Examples
    --------
    >>> interval(3, 20), interval(4, 4), interval(exact("4.39996"), exact("4.40004"))
    ('3–20', '4', '4.39996–4.40004')
    """
    for digits in range(4, 16):
        ends = [f"{float(f'{float(end):.{digits}g}'):.15g}" for end in (low, high)]
        if ends[0] != ends[1]:
            return "–".join(ends)
    return f"{float(low):.6g}"


def typed_interval(text: str, name: str) -> tuple[Exact, Exact]:
    """The bounds that the reader typed for the time called `name`.

    Examples
    --------
    >>> [typed_interval(text, "J1") for text in ("3-20", "3 to 20", "4", "10 ± 2")]
    [(3, 20), (3, 20), (4, 4), (8, 12)]
    """
    middle, plus_or_minus, half = text.replace("+-", "±").partition("±")
    try:
        if plus_or_minus:
            return exact(middle) - exact(half), exact(middle) + exact(half)
        ends = [exact(end) for end in BETWEEN_ENDS.split(text, maxsplit=1)]
    except InputError:
        raise InputError(
            f"{name}: cannot read “{text[:40]}”. Type bounds such as 3-20, or 4.5 for a fixed time."
        ) from None
    return ends[0], ends[-1]


def typed_number(text: str, name: str) -> Exact:
    """The number, 0 or more, that the reader typed into the box called `name`."""
    with suppress(InputError):
        if (number := exact(text)) >= 0:
            return number
    raise InputError(f"{name}: cannot use “{text[:40]}”. Type a number of 0 or more, such as 4.5.")
