"""Dominance and the J-solution on two machines (survey 5.1 to 5.5).

A J-solution holds, for every scenario, an order that follows Johnson's rule. The survey lists the orders that
respect dominance, then deletes the redundant ones. Here nothing is listed. Johnson's rule sorts jobs along a
line (`johnson_line`), so an order is needed exactly if its jobs can stand on that line in that order, and one
pass decides that (`KeyLine.positions`): each job stands as far left as the job before it allows.

Respecting dominance is not enough, because a job that can take either half cannot take both at once. Below,
J1 and J2 are always early, with the first times 3 and 6. J3 can be early with a first time up to 4, which may
put it before J1 or after J1, or else late. J4 is always early, at 5.

>>> shop = ss.Instance.flow_shop([[3, 9], [6, 9], [1, 2], [5, 9]], [[3, 9], [6, 9], [8, 4], [5, 9]])
>>> orders, relation = ss.j_solution(shop), ss.dominance(shop)
>>> ["J1", "J3", "J4", "J2"] in orders, ["J1", "J4", "J2", "J3"] in orders
(True, True)

No job dominates J3 or is dominated by it. Yet after J4 the pass has left J3's early slot behind, so J3 must
be late, and J2 cannot follow it:

>>> any(relation.precedes(job, "J3") or relation.precedes("J3", job) for job in shop.jobs)
False
>>> ["J1", "J4", "J3", "J2"] in orders
False
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.exact import Array
from ..model.inputs import ScenarioLike
from ..model.instance import Instance
from ..model.interval_order import Dominance, OrderSet, level_of
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import Numbers
from .johnson_line import ALONE, CLASSES, LATE, ON_ONE_MACHINE, ROUTE_STRETCHES, JohnsonLine
from .routes import Routes
from .witness import witness


def dominance(shop: Instance) -> Dominance:
    """The job classes, and the order that conditions (5.8) and (5.9) give within each route.

    Examples
    --------
    >>> dominance(ss.load("example-2009")).classes
    {'early': ('J1', 'J2'), 'either': ('J3', 'J4', 'J5', 'J6'), 'late': ('J7',), 'equal': ()}
    """
    Routes.of(shop)  # refuses a shop that does not qualify
    placed = JohnsonLine.of(shop, *ranks(shop.lower, shop.upper))
    alone = placed.job_class == ALONE
    route_of = np.where(alone, -1 - np.arange(len(alone)), placed.stretch)  # a one-machine job shares none
    classes = CLASSES if alone.any() else CLASSES[:ALONE]
    return Dominance(shop, placed.line, classes, placed.job_class, route_of)


def j_solution(shop: Instance) -> JSolution:
    """The J-solution, in the time of a few sorts.

    Examples
    --------
    >>> j_solution(ss.load("example-2009"))
    A J-solution of 33 orders: in every scenario one follows Johnson's rule, and none can be spared.
    """
    routes, placed = Routes.of(shop), JohnsonLine.of(shop, *ranks(shop.lower, shop.upper))
    minimal = not placed.amid_conflict.any()
    return JSolution(shop, "makespan", True, minimal, placed.line, routes, placed)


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
    _placed: JohnsonLine

    @property
    def all_orders(self) -> bool:
        """Whether every order of each route is needed."""
        jobs = (self.instance.job_of[route] for route in self._routes.through if len(route))
        return all(self.line.take(route).all_orders for route in jobs)

    def best(self, p: ScenarioLike | None = None) -> Schedule:
        """The member that follows the rule in the scenario `p`, which must lie within the bounds.

        Examples
        --------
        >>> shop = ss.load("example-2009")
        >>> ss.j_solution(shop).best(shop.upper)
        J2, J1, J5, J6, J4, J3, J7
        """
        shop = self.instance
        lower, upper, time = ranks(shop.lower, shop.upper, shop.inside(p))
        placed = JohnsonLine.of(shop, lower, upper)  # anew, since the scenario's times have changed the ranks
        first, second = time[shop.first[:-1]], time[shop.first[1:] - 1]
        late = (first > second) | (placed.job_class == LATE)
        level = np.where(late, placed.halves.late(level_of(second)), placed.halves.early(level_of(first)))
        return self._schedule(placed.line.order_at(level, late))

    def _schedule(self, order: Array) -> Schedule:
        stretch, first_operation = self._placed.stretch[order], self.instance.first
        return self._routes.schedule([first_operation[order[stretch == route]] for route in ROUTE_STRETCHES])

    def _order(self, schedule: Schedule) -> Array:
        out, back = (self.instance.job_of[jobs] for jobs in self._routes.orders(schedule))
        return np.concatenate([out, np.flatnonzero(self._placed.stretch == ON_ONE_MACHINE), back])

    def _witness(self, member: Schedule) -> Numbers | None:
        return witness(member, self._routes, self._placed)

    def __str__(self) -> str:
        noun, rule = ("order", "Johnson") if self.instance.kind == "flow shop" else ("schedule", "Jackson")
        if self.single:
            return (
                f"One {noun} follows {rule}'s rule in every scenario, so it is always optimal (Theorem 12)."
            )
        spare = "none can be spared" if self.minimal else "fewer may do"
        extreme = " The bounds rule out no order at all." if self.all_orders else ""
        size = self._size(noun)
        return f"A J-solution of {size}: in every scenario one follows {rule}'s rule, and {spare}.{extreme}"
