"""The stability radius on one machine, in closed form.

An order stops being optimal only when two neighbours are out of order, so only neighbours are examined: the
earlier one grows and the later one shrinks, each stopping at its bound if there is one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from ..model.exact import ratio
from ..model.results import NotOptimal, Radius
from ..model.schedule import Schedule
from ..model.vectors import CLOSE, Numbers, common
from .ratios import Axis, quotient_keys, ranked, smith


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
    places = np.flatnonzero(shop.weights.rough[order])
    # A job of weight 0 may stand ahead of one that counts only while it takes no time.
    ahead = order[: places.max(initial=0)]
    idle = ahead[shop.weights.rough[ahead] == 0]
    order = order[places]
    if np.any(np.diff(ranked(shop, p)[0][order]) < 0) or p.rough[idle].any():
        raise NotOptimal.beaten(schedule, smith(shop, p), p, "flow_time")
    if shop.upper.rough[idle].any() if within_bounds else idle.size:
        return Radius(schedule, "flow_time", 0, 0, smith(shop, p), p, p, within_bounds)
    pairs = np.arange(len(order) - 1)
    if within_bounds:
        axis = Axis.of(shop)
        pairs = pairs[axis.high[order[:-1]] > axis.low[order[1:]]]
    if not pairs.size:
        return Radius(schedule, "flow_time", math.inf, math.inf, None, None, p, within_bounds)

    def data(pairs: Any) -> tuple[list[Numbers], list[Numbers]]:
        i, j = order[pairs], order[pairs + 1]
        bounds = [shop.upper.take(i), shop.lower.take(j)] * within_bounds
        return [shop.weights.take(i), shop.weights.take(j)], [p.take(i), p.take(j), *bounds]

    # Floats drop the pairs that clearly cross later, and integers decide among the rest.
    weights, times = data(pairs)
    rough = _crossing(np.divide, [w.rough for w in weights], [t.rough for t in times])
    error = CLOSE * (times[0].rough + times[1].rough * (1 + weights[0].rough / weights[1].rough))
    pairs = pairs[rough - error <= np.min(rough + error)]

    (whole_weights, _), (whole_times, _) = (common(*vectors) for vectors in data(pairs))
    keys = partial(quotient_keys, largest=sum(w.max() for w in whole_weights))
    k = pairs[[np.argmin(_crossing(keys, whole_weights, whole_times))]]
    (w, v), (early, late, *limits) = ([vector[0] for vector in vectors] for vectors in data(k))
    radius = _crossing(ratio, [w, v], [early, late, *limits])

    high, low = limits or (math.inf, 0)
    pair = order[k[0] : k[0] + 2]
    moves = Numbers.of([0, min(early + radius, high) - early, max(late - radius, low) - late])
    which, rival = np.zeros(shop.size, dtype=int), schedule.dispatch.copy()
    which[pair], rival[places[k[0] : k[0] + 2]] = (1, 2), pair[::-1]
    scenario = p + moves.take(which)
    return Radius(schedule, "flow_time", radius, radius, Schedule(shop, rival), scenario, p, within_bounds)


def _crossing(divide: Callable[[Any, Any], Any], weights: Sequence[Any], times: Sequence[Any]) -> Any:
    """The distance at which two neighbours draw level: with both moving, or with one held at its bound."""
    (w, v), (early, late, *limits) = weights, times
    roots = [divide(w * late - v * early, w + v)]
    if limits:
        high, low = limits
        roots += [divide(w * low - v * early, v), divide(w * late - v * high, w)]
    return reduce(np.maximum if isinstance(w, np.ndarray) else max, roots)
