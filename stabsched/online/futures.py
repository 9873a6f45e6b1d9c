"""Sampled futures: scenarios drawn from what is still possible, and a plan's cost in each, in floats.

They steer the search for plans and for counterexamples. No figure that is reported as certain rests on them.
"""

from __future__ import annotations

import numpy as np

from ..model.exact import Array
from ..model.objectives import OBJECTIVES
from ..model.paths import earliest_ends
from ..model.schedule import Schedule
from .record import Record

OVERRUN = 0.5  # an overdue operation is expected to run on for up to this share of its time so far
ROUNDING = 1e-11  # costs that differ by less than this share of the times involved count as equal


def floats(ticks: Array, record: Record) -> Array:
    """The nearest floats in the user's unit, which do not depend on the length of a tick."""
    return (ticks / record.unit).astype(float)


def possible(record: Record) -> tuple[Array, Array]:
    """The bounds between which futures are drawn."""
    lower, upper = floats(record.lower, record), floats(record.upper, record)
    overdue = sorted(record.overdue)
    upper[overdue] = lower[overdue] * (1 + OVERRUN)
    return lower, upper


def draw(lower: Array, upper: Array, count: int, random: np.random.Generator) -> Array:
    """`count` futures, one in each column, with independent and uniform times.

    They form a Latin hypercube: each operation gets the same evenly spaced shares of its interval, in an
    order of its own. So even a few futures have exactly the midpoints as their mean.
    """
    shares = random.permuted(np.tile((np.arange(count) + 0.5) / count, (len(lower), 1)), axis=1)
    return lower[:, None] + (upper - lower)[:, None] * shares


def costs(plan: Schedule, objective: str, not_before: Array, futures: Array) -> Array:
    """The plan's cost in each future, when no operation starts before its entry in `not_before`."""
    shop = plan.instance
    arcs = [[(tail, np.array(float(setup))) for tail, setup in into] for into in plan.arcs_into]
    ends = earliest_ends(plan.dispatch.tolist(), arcs, list(futures), list(not_before), np.maximum)
    last = np.array([ends[op] for op in (shop.first[1:] - 1).tolist()]).T
    due = np.zeros(len(shop.weights)) if shop.due is None else shop.due.rough
    return OBJECTIVES[objective].cost(last, due, shop.weights.rough)


def rounding(cost: Array, futures: Array) -> float:
    """A difference of costs that rounding alone can explain."""
    return ROUNDING * float(np.abs(cost).max() + futures[:, 0].sum())
