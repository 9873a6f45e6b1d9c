"""The stability radius on one machine, in closed form.

An order stops being optimal only when two neighbours are out of order, so only neighbours are examined: the
earlier one grows and the later one shrinks, each stopping at its bound if there is one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from ..model.exact import Array, Exact, ratio
from ..model.instance import Instance
from ..model.results import NotOptimal, Radius
from ..model.schedule import Schedule
from ..model.vectors import CLOSE, Numbers, common
from .ratios import Axis, quotient_keys, ranked, require, smith


class Neighbours(NamedTuple):
    """Pairs of jobs that run one after the other, with an entry for each pair in each vector."""

    weights: list[Numbers]  # of the earlier job, and of the later
    times: list[Numbers]  # the same; then, within bounds, the earlier's upper bound and the later's lower

    @classmethod
    def of(cls, p: Numbers, shop: Instance, earlier: Array, later: Array, within_bounds: bool) -> Neighbours:
        times = [p.take(earlier), p.take(later)]
        if within_bounds:
            times += [shop.upper.take(earlier), shop.lower.take(later)]
        return cls([shop.weights.take(earlier), shop.weights.take(later)], times)

    def may_cross_first(self) -> Array:
        """Which pairs floats cannot tell from the first to cross."""
        weights, times = [w.rough for w in self.weights], [t.rough for t in self.times]
        distance = _crossing(np.divide, weights, times)
        error = CLOSE * (times[0] + times[1] * (1 + weights[0] / weights[1]))
        return distance - error <= np.min(distance + error)

    def first_to_cross(self) -> tuple[int, Exact]:
        """The position of the pair that crosses first, and its distance, both decided in integers."""
        (weights, _), (times, unit) = common(*self.weights), common(*self.times)
        keys = partial(quotient_keys, largest=sum(w.max() for w in weights))
        k = int(np.argmin(_crossing(keys, weights, times)))
        exactly = np.frompyfunc(lambda top, bottom: ratio(top, bottom * unit), 2, 1)
        return k, _crossing(exactly, [w[[k]] for w in weights], [t[[k]] for t in times])[0]


def stability_radius(schedule: Schedule, p: Numbers, within_bounds: bool = False) -> Radius:
    """The radius of an order that is optimal at `p`, with the swap that first catches up.

    Examples
    --------
    >>> shop = ss.Instance.single_machine([4, 6, 11])
    >>> radius = stability_radius(shop.schedule(["J1", "J2", "J3"]), shop.midpoint)
    >>> radius.value, radius.competitor.order, radius.scenario
    (1, ('J2', 'J1', 'J3'), (5, 5, 11))
    """
    shop, order = schedule.instance, schedule.dispatch
    require(shop, "The radius in closed form")
    places = np.flatnonzero(shop.weights.rough[order])
    # A job of weight 0 may stand ahead of one that counts only while it takes no time.
    ahead = order[: places.max(initial=0)]
    weightless = ahead[shop.weights.rough[ahead] == 0]
    order = order[places]
    if np.any(np.diff(ranked(shop, p)[0][order]) < 0) or p.rough[weightless].any():
        raise NotOptimal.beaten(schedule, smith(shop, p), p, "flow_time")
    weightless_can_grow = shop.upper.rough[weightless].any() if within_bounds else weightless.size > 0
    if weightless_can_grow:
        return Radius(schedule, "flow_time", 0, 0, smith(shop, p), p, p, within_bounds)
    pairs = np.arange(len(order) - 1)  # each is known by the place of its earlier job
    if within_bounds:
        axis = Axis.of(shop)
        pairs = pairs[axis.high[order[:-1]] > axis.low[order[1:]]]
    if not pairs.size:
        return Radius(schedule, "flow_time", math.inf, math.inf, None, None, p, within_bounds)

    pairs = pairs[Neighbours.of(p, shop, order[pairs], order[pairs + 1], within_bounds).may_cross_first()]
    k, radius = Neighbours.of(p, shop, order[pairs], order[pairs + 1], within_bounds).first_to_cross()

    swapped = places[pairs[k] : pairs[k] + 2]
    earlier, later = schedule.dispatch[swapped].tolist()
    rival = schedule.dispatch.copy()
    rival[swapped] = later, earlier
    high, low = (shop.upper[earlier], shop.lower[later]) if within_bounds else (math.inf, 0)
    moves = Numbers.of([0, min(p[earlier] + radius, high) - p[earlier], -min(radius, p[later] - low)])
    move_of = np.zeros(shop.size, dtype=int)
    move_of[[earlier, later]] = 1, 2
    scenario = p + moves.take(move_of)
    return Radius(schedule, "flow_time", radius, radius, Schedule(shop, rival), scenario, p, within_bounds)


def _crossing(
    divide: Callable[[Array, Array], Array], weights: Sequence[Array], times: Sequence[Array]
) -> Array:
    """The distance at which neighbours draw level: with both moving, or with one held at its bound.

    The vectors are those of `Neighbours`, in whatever kind of number `divide` takes.
    """
    (w, v), (early, late, *limits) = weights, times
    roots = [divide(w * late - v * early, w + v)]
    if limits:
        high, low = limits
        roots += [divide(w * low - v * early, v), divide(w * late - v * high, w)]
    return reduce(np.maximum, roots)
