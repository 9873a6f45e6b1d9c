"""The order with the largest stability box, in one sort (Sotskov and Werner 2013, section 6.4).

A range is a stretch of a job's interval on the axis that no other interval enters. Such stretches do not
depend on the order or overlap, so each job can take its best one. Only single points are ever contested.
"""

from __future__ import annotations

import numpy as np

from ..model.errors import InputError
from ..model.exact import Array
from ..model.instance import Instance
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import CLOSE
from .box import StabilityBox, require_box
from .ratios import Axis, quotient_keys, stable_order

RULES = ("midpoint", "lower", "upper")
COUNT_BITS = 32

# Who goes first among jobs placed at one value: this keeps every holder's range clear.
ENDS, HOLDS_FROM_BELOW, FIXED, PASSES, HOLDS_FROM_ABOVE, STARTS = TIERS = range(6)


def largest_stability_box(shop: Instance, rule: str = "midpoint") -> StabilityBox:
    """The box of highest dimension, then fewest single points, then largest relative volume.

    Jobs without a range stand where their `rule` time puts them.

    Examples
    --------
    >>> largest_stability_box(ss.load("example-2010")).schedule.order
    ('J1', 'J2', 'J3', 'J4', 'J5', 'J6')
    """
    require_box(shop)
    if not isinstance(rule, str) or rule not in RULES:
        raise InputError(f"There is no rule {rule!r}. Choose from {', '.join(RULES)}.")
    extra = [shop.midpoint] if rule == "midpoint" else []
    ranked = ranks(shop.lower, shop.upper, *extra, per=shop.weights, same=~shop.uncertain)
    low, high, place = ranked[0], ranked[1], ranked[RULES.index(rule) - 1].copy()
    tier = np.select([low == high, place == high, place == low], [FIXED, ENDS, STARTS], PASSES)

    is_end = np.zeros(high.max() + 1, dtype=bool)
    is_end[low] = is_end[high] = True
    rank_of, mark_of = np.flatnonzero(is_end), np.cumsum(is_end) - 1
    axis = Axis(shop, mark_of[low], mark_of[high])
    for jobs, marks, holds in _holders(axis, place):
        place[jobs], tier[jobs] = rank_of[marks], holds
    return StabilityBox.on(axis, Schedule(shop, stable_order(place * len(TIERS) + tier)))


def _holders(axis: Axis, wish: Array) -> list[tuple[Array, Array, int]]:
    """The uncertain jobs that get a range, the marks at which to place them, and their tier there.

    A contested end goes to the job that `wish`, the rule's ranking, puts nearest to it.
    """
    low, high = axis.low, axis.high
    waiting = low < high
    uncertain = np.flatnonzero(waiting)
    # A sum of tokens counts jobs in its low bits, and where it counts one, names that job in the others.
    tokens = (uncertain << COUNT_BITS) + 1
    starting, ending = np.zeros((2, high.max() + 1), dtype=np.int64)
    np.add.at(starting, low[uncertain], tokens)
    np.add.at(ending, high[uncertain], tokens)
    covering = np.cumsum(starting - ending)
    straddling = covering - starting

    # First the gaps from one mark to the next that only one job covers.
    jobs, gaps = _alone(covering)
    longest = _longest(axis, jobs, gaps)
    found = [(jobs[longest], gaps[longest], HOLDS_FROM_ABOVE)]
    waiting[jobs] = False

    # Then the marks that only one job straddles.
    jobs, marks = _alone(straddling)
    jobs, marks = jobs[waiting[jobs]], marks[waiting[jobs]]
    first = _least(jobs, marks)
    found.append((jobs[first], marks[first], PASSES))
    waiting[jobs] = False

    # Marks that nobody straddles cut the axis into segments. Each has room for one job at either end.
    clear = straddling == 0
    cuts, at_low, at_high = np.flatnonzero(clear), clear[low], clear[high]
    taken = np.zeros((2, len(cuts) + 1), dtype=bool)
    sides = ((at_low, low, 1, HOLDS_FROM_ABOVE), (at_high, high, -1, HOLDS_FROM_BELOW))
    for turn in (at_low != at_high, at_low & at_high):  # jobs with one option choose first
        for full, (able, ends, sign, holds) in zip(taken, sides):
            jobs = np.flatnonzero(turn & able & waiting)
            segments = np.searchsorted(cuts, low[jobs], "right")
            winners = _least(segments, sign * wish[jobs])
            winners = winners[~full[segments[winners]]]
            found.append((jobs[winners], ends[jobs[winners]], holds))
            waiting[jobs[winners]], full[segments[winners]] = False, True
    return found


def _alone(sums: Array) -> tuple[Array, Array]:
    """The jobs whose token is the only one in some of these sums, and the marks at which it is."""
    marks = np.flatnonzero(sums & ((1 << COUNT_BITS) - 1) == 1)
    return sums[marks] >> COUNT_BITS, marks


def _least(groups: Array, keys: Array) -> Array:
    """The position of the least key in each group; the first, if several tie."""
    order = np.argsort(keys, kind="stable")
    order = order[stable_order(groups[order])]
    return order[np.diff(groups[order], prepend=-1) != 0]


def _longest(axis: Axis, jobs: Array, gaps: Array) -> Array:
    """The position of each job's longest gap. Floats drop the clear losers, and integers decide the rest."""
    end = axis.rough(gaps + 1)
    length, error = end - axis.rough(gaps), CLOSE * end
    surely = np.full(len(axis.low), -np.inf)
    np.maximum.at(surely, jobs, length - error)
    able = np.flatnonzero(length + error >= surely[jobs])
    contested = np.bincount(jobs[able])[jobs[able]] > 1
    close = able[contested]
    keys = quotient_keys(*axis.lengths(gaps[close], gaps[close] + 1))
    return np.concatenate([able[~contested], close[_least(jobs[close], -keys)]])
