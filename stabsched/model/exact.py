"""Reading a number exactly: a float means the decimal that it prints as."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from numpy.typing import NDArray

from .errors import InputError

Array = NDArray[Any]
Exact = int | Fraction
Extended = int | Fraction | float  # the only float is math.inf

EXPONENT = 100  # magnitudes stay within 1e±100, so that no filter overflows


def ratio(top: Any, bottom: Any = 1) -> Exact:
    """The quotient, as an int where it is whole."""
    value = Fraction(top, bottom)
    return int(value.numerator) if value.denominator == 1 else value


def exact(value: Any, what: str = "the value") -> Exact:
    """The number that `value` prints as. Text such as ``"0.1"`` or ``"1/3"`` is read too.

    Examples
    --------
    >>> exact(0.1) + exact(0.2) == exact(0.3)
    True
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        text = str(value).strip()
        if text in ("", "None", "nan", "NaN", "<NA>"):
            raise InputError(f"{what} is missing. Give a number.")
        try:
            parts = [Decimal(part) for part in text.split("/", 1)]
            if not all(part.is_finite() for part in parts):
                raise InputError(f"{what} is {text[:40]}. Give a finite number.")
            if any(abs(part.adjusted()) > 10 * EXPONENT for part in parts):
                raise InputError(f"{what} is beyond 1e±{EXPONENT}. Use another unit.")
            number = Fraction(parts[0]) / Fraction(parts[1]) if parts[1:] else Fraction(parts[0])
        except ArithmeticError:
            raise InputError(f"{what} is {text[:40]!r}. Give a number.") from None
    top, bottom = abs(number.numerator), number.denominator
    if top > bottom * 10**EXPONENT or 0 < top * 10**EXPONENT < bottom:
        raise InputError(f"{what} is beyond 1e±{EXPONENT}. Use another unit.")
    return number.numerator if bottom == 1 else number
