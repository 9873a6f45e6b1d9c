"""Maximum regret of a Jackson pair, in O(n log n).

Such a schedule's makespan is the larger machine load, which no schedule beats, or the length of a *path*: one
route's first operations up to a *pivot* job, then its second operations from the pivot on. A path leads the
optimum by most when its own times are high and all others low. So one scenario for each pivot is enough.
A path's *lead* is its length less the optimum in that scenario, and the largest lead is the maximum regret.

Times here are Python ints, in object arrays with an entry for each operation.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.errors import InputError
from ..model.exact import Array, ratio
from ..model.results import Regret
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from .routes import Routes, is_jackson, johnson


def span(first: Array, second: Array) -> int:
    """The makespan of a flow shop that takes jobs with these times in this order."""
    return int((np.cumsum(first - second) + second).max(initial=0) + second.sum())


def least_span(first: Array, second: Array) -> int:
    """The least makespan of a flow shop with these times."""
    order = johnson(first, second)
    return span(first[order], second[order])


class MakespanTree:
    """The makespan of a flow shop in a fixed order, kept up to date as times change: a (max, +) tree.

    A node holds, for its run of jobs, the first machine's work less the second's, and how long the second
    machine waits in all. A job with no work changes nothing, so it can stand for an empty place.

    Examples
    --------
    >>> tree = MakespanTree(np.array([3, 5]), np.array([4, 2]))
    >>> tree.set(1, 5, 9)
    >>> tree.makespan
    17
    """

    def __init__(self, first: Array, second: Array) -> None:
        self.size = size = 1 << (len(first) - 1).bit_length()
        excess, wait = np.zeros((2, 2 * size), dtype=object)
        excess[size : size + len(first)], wait[size : size + len(first)] = first - second, first
        while size > 1:
            left, right = slice(size, 2 * size, 2), slice(size + 1, 2 * size, 2)
            excess[size // 2 : size] = excess[left] + excess[right]
            wait[size // 2 : size] = np.maximum(wait[left], excess[left] + wait[right])
            size //= 2
        self.excess, self.wait, self.work = excess.tolist(), wait.tolist(), int(second.sum())

    def set(self, place: int, first: int, second: int) -> None:
        """Give the job in this place new times."""
        excess, wait, node = self.excess, self.wait, self.size + place
        self.work += second - (wait[node] - excess[node])
        excess[node], wait[node] = first - second, first
        while node > 1:
            left, node = node & ~1, node >> 1
            excess[node] = excess[left] + excess[left + 1]
            later = excess[left] + wait[left + 1]
            wait[node] = later if later > wait[left] else wait[left]

    @property
    def makespan(self) -> int:
        """The second machine's work and all its waiting."""
        return self.work + self.wait[1]


@dataclass(frozen=True, eq=False)
class Paths:
    """The paths of the route that starts on `machine`, taken in this `order`; each in its worst scenario."""

    routes: Routes
    """The shop's jobs by route."""
    machine: int
    """Where this route starts: 0 or 1."""
    order: Array
    """The route's jobs, each as its first operation. A pivot is a place in this order."""
    lower: Array
    """The lower bound of every operation in the shop."""
    upper: Array
    """The upper bounds."""

    def scenario(self, pivot: int) -> Array:
        """The times at which the path through this place of the order leads by most."""
        times, ops = self.lower.copy(), self.path(pivot)
        times[ops] = self.upper[ops]
        return times

    def path(self, pivot: int) -> Array:
        """The path's operations."""
        return np.concatenate([self.order[: pivot + 1], self.order[pivot:] + 1])

    @cached_property
    def _bounds(self) -> tuple[Array, Array, Array, Array]:
        """Along the order: the lower and upper bounds of the first operations, then of the second."""
        first, second = self.order, self.order + 1
        return self.lower[first], self.upper[first], self.lower[second], self.upper[second]

    @cached_property
    def _lengths(self) -> tuple[Array, list[Array]]:
        """For each pivot, the path's length; and for each machine, a time before which it cannot be done."""
        first_low, first_high, second_low, second_high = self._bounds
        # The path has the first operations up to the pivot, and the second ones from the end back to it.
        first = _high_up_to_each(first_low, first_high)
        second = [row[::-1] for row in _high_up_to_each(second_low[::-1], second_high[::-1])]
        on_path, work, shortest = zip(first, second)
        floors = []
        for machine in (0, 1):
            step = 0 if machine == self.machine else 1  # of this route; the other route is here at its other
            other = self.lower[self.routes.alone[machine]].sum()
            other += self.lower[self.routes.through[1 - self.machine] + 1 - step].sum()
            # Beside this route's work a machine has its other work, or at least waits for one operation.
            floors.append(work[step] + np.maximum(shortest[1 - step], other))
        return on_path[0] + on_path[1], floors

    def bottlenecks(self) -> set[int]:
        """The machines whose own work shows, alone, that no path leads."""
        length, floors = self._lengths
        return {machine for machine in (0, 1) if np.all(length <= floors[machine])}

    @cached_property
    def _leads(self) -> Array:
        """For each pivot, an upper bound on its path's lead over the optimum. `_settle` lowers entries."""
        length, floors = self._lengths
        back = self.routes.through[1 - self.machine]
        return length - np.maximum(np.maximum(*floors), least_span(self.lower[back], self.lower[back + 1]))

    def _settle(self, pivot: int) -> int:
        """Make this pivot's lead exact, by solving its scenario."""
        times = self.scenario(pivot)
        lead = self._lengths[0][pivot] - least_span(times[self.order], times[self.order + 1])
        self._leads[pivot] = min(self._leads[pivot], lead)
        return self._leads[pivot]

    def worst(self, any_lead: bool = False) -> tuple[int, int]:
        """The largest lead over the optimum, 0 at the least, and its pivot; or just some lead above 0.

        Pivots are settled from the most promising down, until the top one is exact.
        """
        leads, settled = self._leads, set[int]()
        while leads.max(initial=0) > 0:
            if (pivot := int(np.argmax(leads))) in settled:
                return leads[pivot], pivot
            if len(settled) > len(leads).bit_length():  # by now the sweep is cheaper than going one by one
                leads = np.minimum(leads, self._lengths[0] - np.array(list(self._optima()), dtype=object))
                settled = set(range(len(leads)))
            elif self._settle(pivot) > 0 and any_lead:
                return leads[pivot], pivot
            settled.add(pivot)
        return 0, 0

    def leading_pivot(self, distant: Array) -> int | None:
        """A pivot whose path is longer than the optimum in its scenario, or None if the order has no regret.

        During a day, `proof` keeps this path as a counterexample until the times that come in refute it, so
        one that is hard to refute is preferred. Best is the first pivot, whose path is the same for every
        order of the rest. Next comes one of the `distant` jobs, which start last: the one that leads the
        second machine's work by most, as that is the lead which the incoming times shorten.
        """
        length, floors = self._lengths
        hopeful = np.flatnonzero(self._leads > 0)
        ahead = hopeful[np.isin(self.order[hopeful], distant)]
        margin = (length - floors[1 - self.machine])[ahead]
        for pivot in [0, int(ahead[np.argmax(margin)])] if len(ahead) else [0]:
            if pivot in hopeful and self._settle(pivot) > 0:
                return pivot
        lead, pivot = self.worst(any_lead=True)
        return pivot if lead else None

    def _optima(self) -> Iterator[int]:
        """The route's least makespan in each pivot's scenario.

        A job has three pairs of times: after the pivot, as the pivot and before it. Each pair has its own
        place in one Johnson's order of them all, and the sweep moves the job from place to place.
        """
        first_low, first_high, second_low, second_high = self._bounds
        count = len(self.order)
        first = np.concatenate([first_low, first_high, first_high])
        second = np.concatenate([second_high, second_high, second_low])
        order = johnson(first, second)
        tree = MakespanTree(*(np.where(order < count, times[order], 0) for times in (first, second)))
        places = np.argsort(order).reshape(3, count).tolist()
        for after, pivot, before, high1, high2, low2 in zip(*places, first_high, second_high, second_low):
            tree.set(after, 0, 0)
            tree.set(pivot, high1, high2)
            yield tree.makespan
            tree.set(pivot, 0, 0)
            tree.set(before, high1, low2)


def _high_up_to_each(low: Array, high: Array) -> list[Array]:
    """For each k, with times high up to place k and low after: the high ones' sum, the total, the least."""
    high_sum = np.cumsum(high)
    least = np.minimum.accumulate(high)
    least_from = np.minimum.accumulate(low[::-1])[::-1]
    least[:-1] = np.minimum(least[:-1], least_from[1:])
    return [high_sum, high_sum - np.cumsum(low) + low.sum(), least]


def max_regret(schedule: Schedule) -> Regret:
    """The exact maximum regret of a schedule that has the shape of Jackson's pair.

    Examples
    --------
    >>> max_regret(ss.solve(ss.load("example-2009")).schedule).value
    1
    """
    if not is_jackson(schedule):
        raise InputError("This method needs a schedule shaped like Jackson's pair. Use stabsched.max_regret.")
    shop = schedule.instance
    routes = Routes.of(shop)
    (lower, upper), unit = common(shop.lower, shop.upper)
    paths = [
        Paths(routes, machine, order, lower, upper) for machine, order in enumerate(routes.orders(schedule))
    ]
    lead, pivot, worst = max(((*route.worst(), route) for route in paths), key=lambda found: found[0])
    if not lead:
        return Regret(schedule, "makespan", 0, 0, None, None)
    times, regret = worst.scenario(pivot), ratio(lead, unit)
    competitor = routes.schedule(routes.johnson(times))
    return Regret(schedule, "makespan", regret, regret, competitor, Numbers.over(times, unit))
