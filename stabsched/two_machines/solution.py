"""Job classes, dominance and the J-solution (survey 5.1 to 5.5).

Johnson's order reads along a line: the early jobs by rising first time, a middle, then the late jobs by
falling second time. A job has a slot on each half that it can reach. A job shop's line holds one route, then
the one-machine jobs, then the other route, so its orders are the product of the routes' (Theorem 11).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.exact import Array
from ..model.instance import Instance
from ..model.interval_order import Dominance, KeyLine, OrderSet, slot
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from .routes import Routes

# The paper's J1, J*, J2 and J0, and the jobs that have no class.
CLASSES = ("early", "either", "late", "equal", "one machine")
EARLY, EITHER, LATE, EQUAL, ALONE = range(5)


@dataclass(frozen=True, eq=False)
class JohnsonLine:
    """A shop on the line."""

    line: KeyLine
    kind: Array  # each job's class
    part: Array  # each job's stretch of the line: 0 and 2 for the routes, 1 for one-machine jobs
    middle: Array  # the middle level of each job's stretch
    reach: int  # from the middle to the level of rank 0, on either side
    loose: Array  # equal jobs that stand amid a conflict set, where they multiply the orders

    @classmethod
    def of(cls, shop: Instance, lower: Array, upper: Array) -> JohnsonLine:
        """From the ranks of the bounds."""
        one, two = shop.first[:-1], shop.first[1:] - 1
        a1, b1, a2, b2 = lower[one], upper[one], lower[two], upper[two]
        early, late, top = a1 < b2, a2 < b1, np.minimum(b1, b2)
        kind = np.select([one == two, early & late, early, late], [ALONE, EITHER, EARLY, LATE], EQUAL)
        part = np.where(one == two, 1, 2 * shop.machine_of[one])
        reach = 2 * int(upper.max()) + 2
        middle = (2 * part + 1) * reach + 2 * part
        rising, falling = np.array(slot(a1, top)), np.array(slot(a2, top)[::-1])
        rising, falling = middle - reach + rising, middle + reach - falling
        ends = np.stack([np.where(early, rising, falling), np.where(late, falling, rising)], axis=1)
        ends[:, :, kind >= EQUAL] = middle[kind >= EQUAL]
        # Among tied fixed times the jobs that cannot change sides stand farthest from the middle.
        tie = np.array([0, 2, 4, 2, 2])[kind] * len(kind) + np.arange(len(kind))
        line, loose = KeyLine.of(ends[0], ends[1], tie), np.zeros(len(kind), dtype=bool)
        # An equal job satisfies (5.1) anywhere between its time's two levels. So it steps out of the conflict
        # set around the middle if that lies within them on one side, which gives Theorem 12's order too.
        for route in (0, 2):
            equal, either = ((kind == k) & (part == route) for k in (EQUAL, EITHER))
            if equal.any() and either.any():
                block = line.block_of == line.block_of[np.argmax(either)]
                start, end = ends[0, 0, block].min() & ~1, (ends[1, 1, block].max() + 1) & ~1
                before = equal & (middle - reach + 2 * a1 <= start)
                after = equal & ~before & (middle + reach - 2 * a1 >= end)
                ends[:, :, before], ends[:, :, after] = start, end
                tie += len(kind) * (after.astype(int) - before)
                line, loose = KeyLine.of(ends[0], ends[1], tie), loose | (equal & ~before & ~after)
        return cls(line, kind, part, middle, reach, loose)


def dominance(shop: Instance) -> Dominance:
    """The job classes, and the order that conditions (5.8) and (5.9) give within each route.

    Examples
    --------
    >>> dominance(ss.load("example-2009")).classes
    {'early': ('J1', 'J2'), 'either': ('J3', 'J4', 'J5', 'J6'), 'late': ('J7',), 'equal': ()}
    """
    Routes.of(shop)
    layout = JohnsonLine.of(shop, *ranks(shop.lower, shop.upper))
    alone = layout.kind == ALONE
    route = np.where(alone, -1 - np.arange(len(alone)), layout.part)
    return Dominance(shop, layout.line, CLASSES if alone.any() else CLASSES[:-1], layout.kind, route)


def j_solution(shop: Instance) -> JSolution:
    """The J-solution, in the time of a few sorts.

    Examples
    --------
    >>> j_solution(ss.load("example-2009"))
    A J-solution of 33 orders: in every scenario one follows Johnson's rule, and none can be spared.
    """
    routes, layout = Routes.of(shop), JohnsonLine.of(shop, *ranks(shop.lower, shop.upper))
    return JSolution(shop, "makespan", True, not layout.loose.any(), layout.line, routes, layout)


@dataclass(frozen=True, eq=False, repr=False)
class JSolution(OrderSet):
    """Schedules of which one follows Johnson's or Jackson's rule in each scenario, made when asked for.

    `single` is the case of Theorem 12, and `all_orders` includes that of Theorem 13. A member's witness is a
    scenario in which no other member follows the rule; others may still tie with it in makespan.

    Examples
    --------
    >>> orders = ss.j_solution(ss.load("example-2009"))
    >>> orders.best(), ["J7", "J1", "J2", "J3", "J4", "J5", "J6"] in orders
    (J2, J1, J3, J4, J5, J6, J7, False)
    """

    _routes: Routes
    _layout: JohnsonLine

    @property
    def all_orders(self) -> bool:
        """Whether every order of each route is needed."""
        jobs = (self.instance.job_of[route] for route in self._routes.through if len(route))
        return all(self.line.take(route).all_orders for route in jobs)

    def best(self, p: Any = None) -> Schedule:
        """The member that follows the rule in the scenario `p`, which must lie within the bounds.

        Examples
        --------
        >>> shop = ss.load("example-2009")
        >>> ss.j_solution(shop).best(shop.upper)
        J2, J1, J5, J6, J4, J3, J7
        """
        shop = self.instance
        lower, upper, time = ranks(shop.lower, shop.upper, shop.inside(p))
        layout, first, second = (
            JohnsonLine.of(shop, lower, upper),
            time[shop.first[:-1]],
            time[shop.first[1:] - 1],
        )
        late = (first > second) | (layout.kind == LATE)
        level = layout.middle + np.where(late, layout.reach - 2 * second, 2 * first - layout.reach)
        return self._schedule(layout.line.order_at(level, late))

    def _schedule(self, order: Array) -> Schedule:
        part = self._layout.part[order]
        return self._routes.schedule([self.instance.first[order[part == route]] for route in (0, 2)])

    def _order(self, schedule: Schedule) -> Array:
        out, back = (self.instance.job_of[jobs] for jobs in self._routes.orders(schedule))
        return np.concatenate([out, np.flatnonzero(self._layout.part == 1), back])

    def _witness(self, member: Schedule) -> Numbers | None:
        shop, layout, line = self.instance, self._layout, self.line
        (lower, upper), unit = common(shop.lower, shop.upper)
        values = np.array([*sorted({*lower, *upper}), 0], dtype=object)
        steps = 1 << len(line).bit_length()  # more than the jobs that can share a gap between two values
        tie = line.scale - 1 - (line.low % line.scale).max(axis=0)
        mirror = KeyLine.of(-(line.high[::-1] // line.scale), -(line.low[::-1] // line.scale), tie)
        times = upper * steps  # the time that does not place a job keeps it on its side by being high
        for route, order in enumerate(self._routes.orders(member)):
            order = order[layout.kind[shop.job_of[order]] != EQUAL]
            jobs = shop.job_of[order]
            lowest = np.array(line.positions(jobs.tolist()), dtype=int) // line.scale - layout.middle[jobs]
            highest = -(np.array(mirror.positions(jobs[::-1].tolist()), dtype=int) // mirror.scale)
            highest -= layout.middle[jobs[::-1]]
            least, most = int(np.sum(highest < 0)), int(np.sum(lowest < 0))  # how many jobs can be early
            if least < most and layout.loose[layout.part == 2 * route].any():
                return None
            # Tied fixed times could be swapped, perhaps into another member. The split avoids such ties: it
            # comes before the first job with a fixed first time that can be late.
            split = next((k for k in range(least, most) if not shop.uncertain[order[k]]), most)
            late = len(order) - split
            for ops, level in ((order[:split], lowest[:split]), (order[::-1][:late] + 1, -highest[:late])):
                level = level + layout.reach
                start, end = np.searchsorted(level, level), np.searchsorted(level, level, "right")
                share = (
                    (np.arange(len(level)) - start + 1) * (steps >> np.frexp(end - start)[1]) * (level & 1)
                )
                times[ops] = values[level // 2] * steps + np.diff(values)[level // 2] * share.astype(object)
        return Numbers.over(times, unit * steps)

    def __str__(self) -> str:
        noun, rule = ("order", "Johnson") if self.instance.kind == "flow shop" else ("schedule", "Jackson")
        if self.single:
            return (
                f"One {noun} follows {rule}'s rule in every scenario, so it is always optimal (Theorem 12)."
            )
        spare = "none can be spared" if self.minimal else "fewer may do"
        extreme = " The bounds rule out no order at all." * self.all_orders
        size = self._size(noun)
        return f"A J-solution of {size}: in every scenario one follows {rule}'s rule, and {spare}.{extreme}"
