"""Dominance and the minimal dominant set on one machine (Sotskov and Werner 2013, Theorems 23 to 25)."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..model.inputs import ScenarioLike
from ..model.instance import Instance
from ..model.interval_order import Dominance, KeyLine, OrderSet, is_gap, level_of, rank_at, slot, turns
from ..model.schedule import Schedule
from ..model.vectors import Numbers
from .ratios import Axis, ranked, require


def dominance(shop: Instance) -> Dominance:
    """Job u dominates v if its ratio of weight to time is never the smaller. Fixed ties go by job number.

    Examples
    --------
    >>> dominance(ss.load("example-2010")).blocks
    (('J1', 'J2'), ('J3', 'J4', 'J5', 'J6'))
    """
    require(shop, "Dominance on one machine")
    axis = Axis.of(shop)
    return Dominance(shop, KeyLine.of(*slot(axis.low, axis.high)))


@dataclass(frozen=True, eq=False, repr=False)
class SmithOrders(OrderSet):
    """The orders that respect dominance and keep fixed jobs of equal ratio together."""

    _axis: Axis

    def best(self, p: ScenarioLike | None = None) -> Schedule:
        """A member that is optimal in the scenario `p`, which must lie within the bounds.

        Examples
        --------
        >>> ss.dominant_set(ss.load("example-2010")).best([5, 6, 10, 6, 3, 4]).order
        ('J2', 'J1', 'J4', 'J5', 'J6', 'J3')
        """
        shop = self.instance
        low, high, now = ranked(shop, shop.lower, shop.upper, shop.inside(p), same=~shop.uncertain)
        return self._schedule(KeyLine.of(*slot(low, high)).order_at(level_of(now)))

    def _witness(self, member: Schedule) -> Numbers:
        """Uncertain jobs spread evenly over the gaps that they stand in, so that none of them ties."""
        shop, axis, order = self.instance, self._axis, member.dispatch
        level = self.line.lowest_levels(order)
        jobs, gaps = order[is_gap(level)], rank_at(level[is_gap(level)])  # a gap is known by the mark below
        turn, sharing = turns(gaps)
        # In each job's own time, as quotients: where its gap starts, and the step from one job to the next.
        start, start_unit = axis.in_time(jobs, *axis.values(gaps))
        step, step_unit = axis.in_time(jobs, *axis.lengths(gaps, gaps + 1))
        step_unit = step_unit * (sharing + 1)
        # Rounding down by less than a step keeps the order strict, and gives short decimals.
        grid, steps_in_one = 1, (step_unit // step).max(initial=0)
        while grid <= steps_in_one:
            grid *= 10
        fixed, unit = shop.lower.scaled
        finest = math.lcm(unit, grid)
        times = fixed * (finest // unit)
        on_grid = (start * step_unit + step * turn * start_unit) * grid // (start_unit * step_unit)
        times[jobs] = on_grid * (finest // grid)
        return Numbers.over(times, finest)


def dominant_set(shop: Instance) -> SmithOrders:
    """The minimal dominant set for weighted flow time. Members are made only when asked for.

    Examples
    --------
    >>> [plan.order for plan in dominant_set(ss.Instance.single_machine([3, 4, 4], [5, 4, 4]))]
    [('J2', 'J3', 'J1'), ('J1', 'J2', 'J3')]
    """
    require(shop, "Smith's rule")
    axis = Axis.of(shop)
    return SmithOrders(shop, "flow_time", True, True, KeyLine.of(*slot(axis.low, axis.high)), axis)
