"""An exactly optimal assignment from SciPy's solver, which works in floats.

Integers that floats can add without error are solved as they are. Longer ones are solved leading digits
first: taking off the dual prices of a rounded problem leaves an equivalent problem with shorter numbers.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ..model.clock import Clock
from ..model.exact import Array

QUICK = 100  # up to this size the solver returns sooner than a thread starts


def best_assignment(gain: Array, clock: Clock) -> Array:
    """The column of each row in an assignment of greatest total, for a square table of integers.

    Examples
    --------
    >>> from stabsched.model.clock import timed
    >>> with timed("Assigning", None) as clock:
    ...     best_assignment(np.array([[10**30, 10**30 + 1], [0, 0]]), clock).tolist()
    [1, 0]
    """
    from scipy.optimize import linear_sum_assignment

    size = len(gain)
    room = 50 - size.bit_length()
    while True:
        shift = max(int(max(gain.max(), -gain.min())).bit_length() - room, 0)
        coarse = (gain >> shift).astype(np.int64)
        solve = partial(linear_sum_assignment, coarse, maximize=True)
        _, columns = solve() if size <= QUICK else clock.run(solve)
        prices = _prices(coarse, columns, clock)
        if not shift:
            return columns
        profits = coarse[np.arange(size), columns] - prices[columns]
        gain = gain - ((profits[:, None] + prices).astype(gain.dtype) << shift)
        # All are now below 2**shift and the chosen ones are not negative, so no optimum takes one this low.
        gain = np.maximum(gain, -(size << shift))


def _prices(gain: Array, columns: Array, clock: Clock) -> Array:
    """Column prices at which no row would move, by Bellman–Ford. They prove the assignment optimal."""
    size, rows = len(gain), np.argsort(columns)
    prices, passed_on = np.zeros(size, dtype=np.int64), np.full(size, -1)
    for sweep in range(size + 1):
        clock.check()
        if np.array_equal(prices, passed_on):
            return prices
        for column in range(size)[:: -1 if sweep % 2 else 1]:
            if prices[column] != passed_on[column]:
                passed_on[column], offers = prices[column], gain[rows[column]]
                np.maximum(prices, offers + (prices[column] - offers[column]), out=prices)
    raise ArithmeticError("The assignment solver returned an assignment that is not optimal.")
