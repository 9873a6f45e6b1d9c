"""Exact numbers. A float means the decimal that it prints as; floats filter, and integers decide."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import InputError

Array = NDArray[Any]
Exact = int | Fraction
Extended = int | Fraction | float  # the only float is math.inf

CLOSE = 1e-13  # floats nearer than this, relatively, are compared exactly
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


def show(value: Extended) -> str:
    """A number for people: exact where that is short, and marked where it is rounded.

    Examples
    --------
    >>> show(Fraction(3, 2)), show(Fraction(1, 3)), show(2**70)
    ('1.5', '1/3 (about 0.333333)', 'about 1.18059e+21')
    """
    if isinstance(value, float):
        return "infinite"
    top, bottom = value.numerator, value.denominator
    if top and abs(top.bit_length() - bottom.bit_length()) > 1000:  # beyond floats
        power = math.log10(abs(top)) - math.log10(bottom)
        return f"about {'-' * (top < 0)}{10 ** (power % 1):.3g}e{math.floor(power):+d}"
    if abs(top) < 10**15 and 10**9 % bottom == 0:
        return f"{Context(prec=30).divide(top, bottom):f}"
    rounded = f"about {float(value):.6g}"
    return f"{top}/{bottom} ({rounded})" if 1 < bottom < 10**4 and abs(top) < 10**7 else rounded


def _decimals(floats: Array) -> tuple[Array, int]:
    """The decimals that these floats print as, over one denominator."""
    for power in range(16):  # up to 15 digits, a decimal survives the trip through a float
        for part in (floats[:64], floats):
            whole = np.rint(part * 10.0**power)
            if not np.all((whole / 10.0**power == part) & (np.abs(whole) < 1e15)):
                break
        else:
            return whole.astype(np.int64).astype(object), 10**power
    distinct, where = np.unique(floats, return_inverse=True)
    pairs = [Decimal(repr(value)).as_integer_ratio() for value in distinct.tolist()]
    tops, bottom = _over_one_denominator(pairs)
    return tops[where], bottom


def _over_one_denominator(pairs: list[tuple[int, int]]) -> tuple[Array, int]:
    common = math.lcm(*{bottom for _, bottom in pairs})
    return np.array([top * (common // bottom) for top, bottom in pairs], dtype=object), common


class Numbers(Sequence[Exact]):
    """An immutable vector of exact numbers, such as a scenario.

    Items are ints and Fractions, and ``numpy.asarray`` gives the nearest floats. Arithmetic and ``<`` work
    item by item, as in NumPy, while ``==`` compares whole vectors. Inside, it is a sum of
    scaled arrays, so that a million floats can be widened or averaged without making a million Fractions.

    Examples
    --------
    >>> Numbers.of([0.1, 2]) + Numbers.of([0.2, "1/3"])
    (0.3, 7/3)
    """

    __array_priority__ = 100

    def __init__(self, terms: Sequence[tuple[Exact, Array]], rough: Array) -> None:
        self._terms = terms  # (factor, floats or Python ints)
        self.rough = rough  # right to a few units in the last place
        rough.flags.writeable = False

    @classmethod
    def over(cls, tops: Any, bottom: int = 1) -> Numbers:
        """Integers over one denominator."""
        tops = np.array(tops, dtype=object)
        return cls([(Fraction(1, bottom), tops)], (tops / bottom).astype(float))

    @classmethod
    def of(cls, values: Any, what: Callable[[int], str] = "value {}".format) -> Numbers:
        """Read numbers of any type. An error names ``what(position)``."""
        if isinstance(values, Numbers):
            return values
        if not hasattr(values, "dtype"):
            values = list(values)
            if set(map(type, values)) <= {float, int, np.float64} and all(abs(v) < 2**53 for v in values):
                values = np.array(values, dtype=float)
        if hasattr(values, "dtype"):
            values = np.asarray(values)
            if values.ndim == 1 and (values.dtype == float or values.dtype.kind in "iu"):
                floats = values + 0.0  # a copy, with no negative zero
                size = np.abs(floats)
                if np.all((size < 2**53) & ((size > 10.0**-EXPONENT) | (size == 0))):
                    return cls([(1, floats)], floats)
        numbers = [exact(value, what(i)) for i, value in enumerate(values)]
        return cls.over(*_over_one_denominator([(v.numerator, v.denominator) for v in numbers]))

    @classmethod
    def row(cls, values: Any, size: int, what: str, label: Callable[[int], str]) -> Numbers:
        """Read exactly `size` numbers, none negative except due dates. An error names ``label(position)``."""
        values = listed(values, f"the {what}s")
        if len(values) != size:
            raise InputError(f"{len(values)} {what}s were given where {size} are needed.")
        numbers = cls.of(values, lambda i: f"{label(i)}: the {what}")
        if what != "due date" and (negative := np.flatnonzero(numbers.rough < 0)).size:
            i = int(negative[0])
            raise InputError(f"{label(i)}: the {what} is {show(numbers[i])}. It must not be negative.")
        return numbers

    @cached_property
    def scaled(self) -> tuple[Array, int]:
        """Python ints in an object array, and their one denominator."""
        parts = []
        for factor, base in self._terms:
            tops, bottom = (base, 1) if base.dtype == object else _decimals(base)
            parts.append((Fraction(factor, bottom), tops))
        bottom = math.lcm(*(factor.denominator for factor, _ in parts))
        total = np.asarray(sum(tops * int(factor * bottom) for factor, tops in parts))
        total.flags.writeable = False
        return total, bottom

    @property
    def plain(self) -> bool:
        """Whether the floats of `rough` are known to print as the numbers themselves."""
        return self._terms[0][1] is self.rough

    def take(self, index: Any) -> Numbers:
        """The numbers at these positions."""
        rough = self.rough[index]
        return Numbers([(1, rough)] if self.plain else [(f, base[index]) for f, base in self._terms], rough)

    def column(self) -> Array:
        """For a table: ints or floats where those are exact, and Fractions otherwise."""
        floats = np.asarray(self)
        if not self.plain and self != Numbers([(1, floats)], floats):
            return np.array(list(self), dtype=object)
        return floats.astype(np.int64) if np.all((floats % 1 == 0) & (abs(floats) < 2**53)) else floats

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if dtype is not None and np.dtype(dtype) == object:
            return np.array(list(self), dtype=object)
        floats = self.rough if self.plain else self.scaled[0] / self.scaled[1]
        return np.array(floats, dtype=dtype or float)

    def __len__(self) -> int:
        return len(self.rough)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, int | np.integer):
            return self.take(index)
        if "scaled" in self.__dict__:
            return ratio(self.scaled[0][index], self.scaled[1])
        return next(iter(self.take([index])))

    def __iter__(self) -> Iterator[Exact]:
        tops, bottom = self.scaled
        return iter(tops) if bottom == 1 else (ratio(top, bottom) for top in tops)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Numbers | list | tuple | np.ndarray):
            return NotImplemented
        try:
            other = Numbers.of(other)
        except InputError:
            return False
        return len(self) == len(other) and not compare(self, other).any()

    def __hash__(self) -> int:
        return hash(tuple(self))

    def _alike(self, other: Any) -> Numbers:
        """The other operand, with a number for each of ours."""
        other = Numbers.of(other if isinstance(other, Iterable) else [other] * len(self))
        if len(other) != len(self):
            raise InputError(f"Cannot combine {len(other)} numbers with {len(self)}.")
        return other

    def __add__(self, other: Any) -> Numbers:
        other = self._alike(other)
        total = Numbers([*self._terms, *other._terms], self.rough + other.rough)
        # With mixed signs the floats cancel, and would no longer be a safe filter.
        return Numbers.over(*total.scaled) if np.any((self.rough < 0) != (other.rough < 0)) else total

    def __sub__(self, other: Any) -> Numbers:
        return self + self._alike(other) * -1

    def __rsub__(self, other: Any) -> Numbers:
        return self._alike(other) - self

    def __mul__(self, factor: Any) -> Numbers:
        if isinstance(factor, Iterable):
            (ours, bottom), (theirs, other_bottom) = self.scaled, self._alike(factor).scaled
            return Numbers.over(ours * theirs, bottom * other_bottom)
        factor = exact(factor, "the factor")
        return Numbers([(f * factor, base) for f, base in self._terms], self.rough * float(factor))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, divisor: Any) -> Numbers:
        if isinstance(divisor, Iterable):
            return Numbers.of([Fraction(a, b) for a, b in zip(self, self._alike(divisor))])
        return self * Fraction(1, exact(divisor, "the divisor"))

    def __lt__(self, other: Any) -> Array:
        return compare(self, self._alike(other)) < 0

    def __le__(self, other: Any) -> Array:
        return compare(self, self._alike(other)) <= 0

    def __gt__(self, other: Any) -> Array:
        return ~(self <= other)

    def __ge__(self, other: Any) -> Array:
        return ~(self < other)

    def __repr__(self) -> str:
        shown = ", ".join(show(value).split(" (")[0] for value in self[:60])
        return f"({shown}{f', … {len(self):,} in all' if len(self) > 60 else ''})"


def listed(values: Any, what: str) -> Any:
    """`values` as something with a length and positions, or an error that names `what`."""
    if isinstance(values, Numbers):
        return values
    if getattr(values, "ndim", 0):
        return np.asarray(values)
    if isinstance(values, str | bytes | Mapping | set | np.ndarray) or not isinstance(values, Iterable):
        raise InputError(f"Give {what} as a list, not as {type(values).__name__}.")
    return list(values)


def common(*vectors: Numbers) -> tuple[list[Array], int]:
    """The vectors as Python ints over one denominator."""
    bottom = math.lcm(*(vector.scaled[1] for vector in vectors))
    return [vector.scaled[0] * (bottom // vector.scaled[1]) for vector in vectors], bottom


def compare(left: Numbers, right: Numbers) -> Array:
    """The exact sign of each ``left − right``."""
    gap = left.rough - right.rough
    sign = np.sign(gap).astype(np.int8)
    if not (left.plain and right.plain):
        close = np.flatnonzero(np.abs(gap) <= CLOSE * np.abs(left.rough))
        (a, b), _ = common(left.take(close), right.take(close))
        sign[close] = np.sign(a - b)
    return sign


def ranks(*vectors: Numbers, per: Numbers | None = None, same: Array | None = None) -> Array:
    """Dense ranks of vectors of one length, all ranked together: a row for each. Equal numbers tie exactly.

    With `per`, the quotients ``vector / per`` are ranked. `same` marks positions at which the vectors are
    known to be equal, such as fixed times, and saves finding that out digit by digit.

    Examples
    --------
    >>> ranks(Numbers.of([0.3, 0.9, 0.1]), per=Numbers.of([0.1, 0.3, 1])).tolist()
    [[1, 1, 0]]
    """
    size = len(vectors[0])
    rough = np.concatenate([v.rough if per is None else v.rough / per.rough for v in vectors])
    wanted = np.ones((len(vectors), size), dtype=bool)
    if same is not None:
        wanted[1:] = ~same
    order, rough = _sorted(rough, np.flatnonzero(wanted))
    rises = np.ones(len(rough), dtype=bool)
    if per is None and all(vector.plain for vector in vectors):
        rises[1:] = rough[1:] > rough[:-1]
    else:
        rises[1:] = np.diff(rough) > CLOSE * np.abs(rough[1:])
        close = np.flatnonzero(~(rises & np.append(rises[1:], True)))
        if close.size:
            index = order[close]
            twin = _twins([*vectors] if per is None else [*vectors, per], index % size)
            which, distinct = pd.factorize(index // size * size + twin)
            key = _exact_keys(vectors, per, distinct // size, distinct % size)[which]
            settled = np.argsort(key, kind="stable")
            order[close], key = index[settled], key[settled]
            rises[close[1:]] = key[1:] > key[:-1]
    result = np.empty((len(vectors), size), dtype=np.int64)
    result.ravel()[order] = np.cumsum(rises) - 1
    if same is not None:
        result[1:, same] = result[0, same]
    return result


def _sorted(floats: Array, positions: Array) -> tuple[Array, Array]:
    """These positions by rising value, and their values.

    A large argsort waits on memory. So the positions ride in the floats' last bits through a plain sort, and
    only the floats that agree in all their other bits are sorted again.
    """
    mask = (1 << len(floats).bit_length()) - 1
    packed = floats[positions].view(np.int64)
    packed &= ~mask
    packed |= positions
    packed.view(float).sort()
    alike = np.zeros(len(packed) + 1, dtype=bool)
    alike[1:-1] = (packed[1:] ^ packed[:-1]).view(np.uint64) <= mask
    again = np.flatnonzero(alike[1:] | alike[:-1])
    packed &= mask
    floats = floats[packed]
    rest = again[np.argsort(floats[again], kind="stable")]
    packed[again], floats[again] = packed[rest], floats[rest]
    return packed, floats


def _twins(vectors: Sequence[Numbers], columns: Array) -> Array:
    """For each of these positions, one that stands for all those built from the very same numbers."""
    twin = np.zeros(len(vectors[0]), dtype=np.int64)
    twin[columns] = 1
    used = np.flatnonzero(twin)
    kind = np.zeros(len(used), dtype=np.int64)
    for base in {id(base): base for vector in vectors for _, base in vector._terms}.values():
        kind = pd.factorize(kind * len(used) + pd.factorize(base[used])[0])[0]
    first = np.empty_like(used)
    first[kind] = used
    twin[used] = first[kind]
    return twin[columns]


def _exact_keys(vectors: Sequence[Numbers], per: Numbers | None, row: Array, column: Array) -> Array:
    """Keys that sort and tie exactly as ``vectors[row][column] / per[column]`` do."""
    tops = np.empty(len(row), dtype=object)
    parts, _ = common(*(vector.take(column[row == i]) for i, vector in enumerate(vectors)))
    for i, part in enumerate(parts):
        tops[row == i] = part
    bottoms = np.ones(1, dtype=object) if per is None else per.take(column).scaled[0]
    largest = bottoms.max()
    if max(tops.max(), -tops.min(), 1) * largest < 2**51:  # then distinct quotients are distinct floats
        return tops.astype(float) / bottoms.astype(float)
    return tops * largest**2 // bottoms
