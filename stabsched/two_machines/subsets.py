"""An exact search for a Jackson pair whose maximum regret is below a limit.

A pair's regret is the largest lead of any of its paths, each in its own worst scenario (see `regret`). That
lead depends on the pivot and on *which* jobs come before it, but not on their order, nor on the other route's
order. So each route is searched alone, depth first, and a set of jobs that led to a dead end is never tried
again: there are 2ⁿ sets, where there are n! orders.
"""

from __future__ import annotations

import math

import numpy as np

from ..model.clock import Clock, Undecided
from ..model.exact import Array, Exact
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from .regret import least_span
from .routes import Routes, jackson, johnson

CELLS_PER_EFFORT = 5e7  # table entries that take about a second
CELLS_PER_SET = 3000  # what trying a set costs beyond its table


class SubsetSearch:
    """Remembers its dead ends between calls. Given a scenario as `optimal_at`, only its optima compete."""

    def __init__(self, optimal_at: Numbers | None) -> None:
        self.optimal_at = optimal_at
        self.box: Instance | None = None  # the bounds for which `searches` know their dead ends
        self.searches: list[RouteSearch] = []

    def below(
        self, box: Instance, limit: Exact, failed: Schedule, effort: float, clock: Clock
    ) -> Schedule | None:
        """A pair whose regret in `box` is below the positive `limit`, or None if there is none.

        `box` is the shop with the bounds that count. Jobs are tried in the order of `failed`, a schedule that
        missed the limit. Raises Undecided once `effort`, in about seconds, is spent.
        """
        routes = Routes.of(failed.instance)
        if box is not self.box:
            self.box, self.searches = box, [RouteSearch(Routes.of(box), m, self.optimal_at) for m in (0, 1)]
        orders = []
        for search, order in zip(self.searches, routes.orders(failed)):
            if (found := search.below(limit, order, effort * CELLS_PER_EFFORT, clock)) is None:
                return None
            orders.append(found)
        return routes.schedule(orders)


class RouteSearch:
    """The search for the order of the jobs that start on `machine`."""

    def __init__(self, routes: Routes, machine: int, optimal_at: Numbers | None) -> None:
        shop = routes.shop
        self.jobs = jobs = routes.through[machine]
        (lower, upper, planned), self.unit = common(shop.lower, shop.upper, shop.scenario(optimal_at))
        if upper.sum() + planned.sum() < 2**60:
            lower, upper, planned = (times.astype(np.int64) for times in (lower, upper, planned))
        self.high = upper[jobs], upper[jobs + 1]
        self.planned = planned[jobs], planned[jobs + 1]
        self.longest_planned = (
            math.inf if optimal_at is None else int(jackson(shop, optimal_at).value(optimal_at) * self.unit)
        )

        # A job has three pairs of times: after the pivot, as the pivot, and before it.
        # One Johnson's order holds them all, and a scenario uses one pair of each job.
        first = np.concatenate([lower[jobs], upper[jobs], upper[jobs]])
        second = np.concatenate([upper[jobs + 1], upper[jobs + 1], lower[jobs + 1]])
        self.johnson = johnson(first, second)
        self.first, self.second = first[self.johnson], second[self.johnson]
        # All the other work is at its lower bounds in these scenarios.
        back = routes.through[1 - machine]
        self.other_work = (
            lower[routes.alone[machine]].sum() + lower[back + 1].sum(),
            lower[routes.alone[1 - machine]].sum() + lower[back].sum(),
        )
        self.other_route = least_span(lower[back], lower[back + 1])
        self.dead_ends: dict[bytes, int] = {}  # for a set of first jobs, the highest limit at which it failed

    def _pivots(self, placed: Array, limit: int) -> Array:
        """For each job, whether its path leads by less than `limit` if it comes right after `placed`.

        The tables have a row for each job tried as the pivot, and a column for each pair of times in
        Johnson's order. Pairs that the row's scenario does not use count as 0.
        """
        rest = np.flatnonzero(~placed)
        pivot = rest[:, None] == np.arange(len(placed))
        present = np.hstack([~placed & ~pivot, pivot, np.broadcast_to(placed, pivot.shape)])[:, self.johnson]
        first, second = present * self.first, present * self.second
        work = first.sum(axis=1), second.sum(axis=1)
        optimum = (np.cumsum(first - second, axis=1) + second).max(axis=1) + work[1]
        for load, other in zip(work, self.other_work):
            optimum = np.maximum(optimum, load + other)

        def path(times: tuple[Array, Array]) -> Array:
            return times[0][placed].sum() + times[0][rest] + times[1][rest].sum()

        allowed = np.zeros(len(placed), dtype=bool)
        allowed[rest] = (path(self.high) - np.maximum(optimum, self.other_route) < limit) & (
            path(self.planned) <= self.longest_planned
        )
        return allowed

    def below(self, limit: Exact, guess: Array, cells: float, clock: Clock) -> Array | None:
        """An order of the route, none of whose paths leads by `limit` or more; or None if there is none."""
        size, steps = len(self.jobs), math.ceil(limit * self.unit)
        last_first = np.searchsorted(self.jobs, guess)[::-1]
        placed, order = np.zeros(size, dtype=bool), list[int]()
        untried: list[list[int]] = []  # for each place of `order` and the next, the jobs still to try
        while len(order) < size:
            if len(untried) == len(order):
                cells -= CELLS_PER_SET + 3 * size * (size - len(order))
                if cells < 0:
                    raise Undecided
                clock.check()
                untried.append(last_first[self._pivots(placed, steps)[last_first]].tolist())
            if untried[-1]:
                order.append(untried[-1].pop())
                placed[order[-1]] = True
                if self.dead_ends.get(np.packbits(placed).tobytes(), 0) >= steps:
                    placed[order.pop()] = False
            elif order:
                self.dead_ends[np.packbits(placed).tobytes()] = steps
                untried.pop()
                placed[order.pop()] = False
            else:
                return None
        return self.jobs[order]
