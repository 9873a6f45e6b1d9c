"""The two routes of a two-machine shop, and Johnson's and Jackson's rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.errors import InputError
from ..model.exact import Array
from ..model.inputs import ScenarioLike
from ..model.instance import Instance
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.words import counted


def obstacle(shop: Instance) -> str | None:
    """Why Jackson's rule does not apply to this shop, or None if it does.

    Examples
    --------
    >>> obstacle(ss.Instance.flow_shop([[3, 4, 5]]))
    'it has 3 machines'
    """
    if (count := len(shop.machines)) != 2:
        return f"it has {counted(count, 'machine')}"
    if shop.setup_list:
        return "it has set-up times"
    if shop.arcs:
        return "it has added precedences"
    if (jobs := np.flatnonzero(shop.release.rough)).size:
        return f"{shop.job(jobs[0])} has a release date"
    if (ops := np.flatnonzero(shop.machine_of < 0)).size:
        return f"{shop.operation(int(ops[0]))} needs no machine"
    steps, start = np.diff(shop.first), shop.first[:-1]
    again = (steps > 2) | ((steps == 2) & (shop.machine_of[start] == shop.machine_of[start + steps - 1]))
    if (jobs := np.flatnonzero(again)).size:
        return f"{shop.job(jobs[0])} visits a machine twice"
    return None


def johnson(first: Array, second: Array) -> Array:
    """Johnson's order for these whole-number times, as positions. Ties go by position.

    Jobs no longer on their first machine lead, by rising first time; the rest follow by falling second time.
    Inequality (5.1) is no comparator to sort with: under ties it is not transitive.

    Examples
    --------
    >>> johnson(np.array([4, 1, 2, 9]), np.array([5, 1, 6, 3])).tolist()
    [1, 2, 0, 3]
    """
    end_of_line = 2 * second.max(initial=0) + 1  # so that every late job's key is above every early one's
    key = np.where(first <= second, first, end_of_line - second)
    if key.dtype == object:  # Python sorts its own ints much faster than NumPy does
        return np.array(sorted(range(len(key)), key=key.tolist().__getitem__), dtype=np.int64)
    return np.argsort(key, kind="stable")


@dataclass(frozen=True, eq=False)
class Routes:
    """A two-machine shop's jobs by route. A job is known by its first operation; its second is the next."""

    shop: Instance
    """The shop."""
    through: tuple[Array, ...]
    """For each machine, the jobs that start there and go on to the other."""
    alone: tuple[Array, ...]
    """For each machine, the jobs that need no other."""

    @classmethod
    def of(cls, shop: Instance) -> Routes:
        """The routes, or an error that says why the shop does not qualify."""
        if not isinstance(shop, Instance):
            raise InputError(
                f"Expected Instance, not {type(shop).__name__}. Get one from Instance, read or load."
            )
        if why := obstacle(shop):
            raise InputError(
                f"Johnson's and Jackson's rules do not apply to this shop: {why}. They need two machines, "
                "each visited at most once by a job, all jobs ready at once, and no set-ups. "
                "Use dominant_set instead."
            )
        start, both = shop.first[:-1], np.diff(shop.first) == 2
        on = [shop.machine_of[start] == machine for machine in (0, 1)]
        return cls(shop, tuple(start[both & here] for here in on), tuple(start[~both & here] for here in on))

    def johnson(self, times: Array) -> list[Array]:
        """Each route in Johnson's order, for whole-number times or their ranks."""
        return [jobs[johnson(times[jobs], times[jobs + 1])] for jobs in self.through]

    def schedule(self, orders: Sequence[Array]) -> Schedule:
        """Jackson's pair: a machine takes the jobs that start on it, its own, then those that end on it."""
        return Schedule(self.shop, np.concatenate([*orders, *self.alone, *(jobs + 1 for jobs in orders)]))

    def orders(self, schedule: Schedule) -> list[Array]:
        """The order in which the jobs of each route start."""
        return [queue[np.isin(queue, jobs)] for queue, jobs in zip(schedule.queues, self.through)]


def jackson(shop: Instance, p: ScenarioLike | None = None) -> Schedule:
    """A schedule of least makespan in the scenario `p`: Jackson's pair, in a flow shop Johnson's order.

    Examples
    --------
    >>> jackson(ss.load("three-jobs")).sequences
    {'M1': ('J3', 'J1', 'J2'), 'M2': ('J2', 'J3', 'J1')}
    """
    routes = Routes.of(shop)
    return routes.schedule(routes.johnson(ranks(shop.scenario(p))[0]))


def as_jackson(schedule: Schedule) -> Schedule:
    """The Jackson pair whose routes start their jobs in this schedule's order. It is never worse."""
    routes = Routes.of(schedule.instance)
    return routes.schedule(routes.orders(schedule))


def is_jackson(schedule: Schedule) -> bool:
    """Whether the schedule has the shape of Jackson's pair, whatever the order within each route.

    Examples
    --------
    >>> shop = ss.Instance.flow_shop([[3, 4], [5, 2]])
    >>> is_jackson(shop.schedule(["J2", "J1"]))
    True
    >>> is_jackson(shop.schedule({"M1": ["J2", "J1"], "M2": ["J1", "J2"]}))
    False
    """
    orders = Routes.of(schedule.instance).orders(schedule)
    return all(
        np.array_equal(queue[: len(out)], out) and np.array_equal(queue[len(queue) - len(back) :], back + 1)
        for queue, out, back in zip(schedule.queues, orders, orders[::-1])
    )
