import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stabsched import InputError
from stabsched.model.exact import exact
from stabsched.model.ranking import ranks
from stabsched.model.vectors import Numbers, compare
from stabsched.model.words import show

CLOSE_CALLS = [0, 0.1, 0.2, 0.3, 0.1 + 0.2, 0.9, 1 / 3, 1, 3, 2**53 + 1, 1e-30, 1e22, Fraction(1, 3)]
values = st.sampled_from(CLOSE_CALLS) | st.floats(1e-9, 1e9)


def printed(value):
    return Fraction(str(value))


@given(st.lists(st.tuples(values, values, values.filter(bool)), min_size=1, max_size=12))
def test_arithmetic_and_order_agree_with_fractions(rows):
    a, b, per = (Numbers.of(column) for column in zip(*rows))
    x, y, z = ([printed(value) for value in column] for column in zip(*rows))
    middle = [(p + q) / 2 for p, q in zip(x, y)]
    assert list(a) == x and [b[i] for i in range(len(b))] == y
    assert list((a + b) / 2) == middle and list(a - b) == [p - q for p, q in zip(x, y)]
    assert np.asarray((a + b) / 2).tolist() == [float(value) for value in middle]
    assert compare(a * 3, b).tolist() == [(3 * p > q) - (3 * p < q) for p, q in zip(x, y)]
    assert Numbers.of((a * 0.95).column()) == a * 0.95
    for divisor, by in (None, [1] * len(z)), (per, z):
        quotients = [value / d for row in (x, y, middle) for value, d in zip(row, by)]
        expected = [sorted(set(quotients)).index(value) for value in quotients]
        assert ranks(a, b, (a + b) / 2, per=divisor).ravel().tolist() == expected


@pytest.mark.parametrize("value", [0.1, np.float32(0.1), Decimal("0.1"), "0.1", " 1/10 ", Fraction(1, 10)])
def test_a_number_means_what_it_prints_as(value):
    assert exact(value) == Numbers.of(np.array([value]))[0] == Fraction(1, 10)


@pytest.mark.parametrize("value", [None, math.nan, math.inf, "soon", "1/0", "1e999999999", 1e200, True, [1]])
def test_what_is_no_number_is_refused(value):
    with pytest.raises(InputError, match="value 1"):
        Numbers.of([1, value])


def test_show():
    assert [show(v) for v in (0, 1200, Fraction(-1, 8), math.inf)] == ["0", "1200", "-0.125", "infinite"]
    assert show(10**5000 * 3) == "about 3e+5000"


def test_scenarios_mix_with_arrays():
    lower, upper = Numbers.of([0.1, 2]), Numbers.of([0.3, 4])
    between = lower + np.array([0.5, 1]) * (upper - lower)
    assert between == [0.2, 4] and np.ones(2) + lower == 3 - (2 - lower) == [1.1, 3]
    assert upper / lower == [3, 2]
    assert (between < upper).tolist() == (np.array([0.3, 4]) > between).tolist() == [True, False]
    assert (between >= upper).tolist() == [False, True] and np.all(lower <= 2)
    with pytest.raises(InputError, match="3 numbers with 2"):
        lower + np.ones(3)
