"""The order with the largest stability box, in one sort (Sotskov and Werner 2013, section 6.4).

A range is a stretch of a job's interval on the axis that no other interval enters. Such stretches do not
depend on the order or overlap, so each job can take its best one, and *hold* it. Only single points are ever
contested. The order then sorts the holders by what they hold, and the other jobs by a rule.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.errors import InputError
from ..model.exact import Array
from ..model.instance import Instance
from ..model.interval_order import stable_order
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import CLOSE
from .box import StabilityBox, require_box
from .ratios import Axis, quotient_keys

RULES = ("midpoint", "lower", "upper")
COUNT_BITS = 32  # see `_cover`

# Who goes first among jobs placed at one value: this keeps every holder's range clear. A job without a range
# has an interval that ENDS at the value, is FIXED there, PASSES through it or STARTS there.
ENDS, HOLDS_FROM_BELOW, FIXED, PASSES, HOLDS_FROM_ABOVE, STARTS = TIERS = range(6)


class Holders(NamedTuple):
    """Some jobs that get a range."""

    jobs: Array
    marks: Array  # where to place each of them
    tier: int  # their turn among the jobs placed there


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
    scenarios = {"lower": shop.lower, "upper": shop.upper}
    if rule == "midpoint":
        scenarios[rule] = shop.midpoint
    rank = dict(zip(scenarios, ranks(*scenarios.values(), per=shop.weights, same=~shop.uncertain)))
    low, high, place = rank["lower"], rank["upper"], rank[rule].copy()
    tier = np.select([low == high, place == high, place == low], [FIXED, ENDS, STARTS], PASSES)

    # The ranks count the midpoints too, but the marks of the axis count only the ends of intervals.
    is_end = np.zeros(high.max() + 1, dtype=bool)
    is_end[low] = is_end[high] = True
    rank_of, mark_of = np.flatnonzero(is_end), np.cumsum(is_end) - 1
    axis = Axis(shop, mark_of[low], mark_of[high])
    for holders in _holders(axis, place):
        place[holders.jobs], tier[holders.jobs] = rank_of[holders.marks], holders.tier
    return StabilityBox.on(axis, Schedule(shop, stable_order(place * len(TIERS) + tier)))


def _holders(axis: Axis, wish: Array) -> list[Holders]:
    """The uncertain jobs that get a range. `wish` is the rule's ranking, which settles contests."""
    waiting = axis.low < axis.high
    covering, straddling = _cover(axis, np.flatnonzero(waiting))

    # Best is a gap that only one job covers. Such a job takes its longest.
    jobs, gaps = _alone(covering)
    longest = _longest(axis, jobs, gaps)
    of_gaps = Holders(jobs[longest], gaps[longest], HOLDS_FROM_ABOVE)
    waiting[jobs] = False

    # Next best is a single point inside the job's interval, and inside no other.
    jobs, marks = _alone(straddling)
    jobs, marks = jobs[waiting[jobs]], marks[waiting[jobs]]
    first = _least(jobs, marks)
    of_points = Holders(jobs[first], marks[first], PASSES)
    waiting[jobs] = False

    return [of_gaps, of_points, *_holders_of_ends(axis, straddling == 0, waiting, wish)]


def _holders_of_ends(axis: Axis, clear: Array, waiting: Array, wish: Array) -> Iterator[Holders]:
    """The `waiting` jobs that get an end of their own interval as a range.

    The `clear` marks, which no job straddles, cut the axis into segments. Each segment has room for one job
    at its start and one at its end. Of several, the job that `wish` puts nearest to that side wins.
    """
    cuts, at_start, at_end = np.flatnonzero(clear), clear[axis.low], clear[axis.high]
    start_taken, end_taken = np.zeros((2, len(cuts) + 1), dtype=bool)
    sides = (
        (at_start, start_taken, axis.low, 1, HOLDS_FROM_ABOVE),
        (at_end, end_taken, axis.high, -1, HOLDS_FROM_BELOW),
    )
    for choosing in (at_start != at_end, at_start & at_end):  # jobs with one option choose first
        for reaches, taken, marks, direction, tier in sides:
            jobs = np.flatnonzero(choosing & reaches & waiting)
            segments = np.searchsorted(cuts, axis.low[jobs], "right")
            winners = _least(segments, direction * wish[jobs])
            winners = winners[~taken[segments[winners]]]
            waiting[jobs[winners]], taken[segments[winners]] = False, True
            yield Holders(jobs[winners], marks[jobs[winners]], tier)


def _cover(axis: Axis, jobs: Array) -> tuple[Array, Array]:
    """For each mark, which of these jobs cover the gap above it, and which have it strictly inside.

    Both come as sums of tokens. A job's token has a 1 in its low bits and the job's number above them. So a
    sum counts its jobs, and where it counts one, it names that job. `_alone` reads it.
    """
    tokens = (jobs << COUNT_BITS) + 1
    starting, ending = np.zeros((2, axis.high.max() + 1), dtype=np.int64)
    np.add.at(starting, axis.low[jobs], tokens)
    np.add.at(ending, axis.high[jobs], tokens)
    covering = np.cumsum(starting - ending)
    return covering, covering - starting


def _alone(sums: Array) -> tuple[Array, Array]:
    """The jobs whose token is the only one in some of these sums, and the marks at which it is."""
    counts = sums & (2**COUNT_BITS - 1)
    marks = np.flatnonzero(counts == 1)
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
    at_least = np.full(len(axis.low), -np.inf)
    np.maximum.at(at_least, jobs, length - error)
    in_the_running = np.flatnonzero(length + error >= at_least[jobs])
    contested = np.bincount(jobs[in_the_running])[jobs[in_the_running]] > 1
    close = in_the_running[contested]
    keys = quotient_keys(*axis.lengths(gaps[close], gaps[close] + 1))
    return np.concatenate([in_the_running[~contested], close[_least(jobs[close], -keys)]])
