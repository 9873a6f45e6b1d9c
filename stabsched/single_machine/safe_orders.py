"""Orders between jobs that some schedule of least regret keeps, so that a search need not try the reverse."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.exact import Array
from ..model.instance import Instance
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import Numbers
from .ratios import Axis, ranked, require, starts_part


@dataclass(frozen=True, eq=False)
class SafeOrders:
    """Two rules, neither of which can raise a schedule's maximum regret.

    1. The jobs fall into *stages*, which run one after the other. Where the schedule must be optimal in a
       given scenario, a stage holds the jobs that tie there. Otherwise a stage ends where every job so far
       has a time per weight that cannot exceed that of any later job.
    2. Of two jobs of one stage and equal weight, one whose bounds are both no higher goes first. If it stood
       second, exchanging the two would help in a scenario where it is the shorter; and any other scenario has
       a mirror image, with the two times exchanged, in which the old order lost just as much.

    Attributes
    ----------
    order : Schedule
        An order that keeps both rules. It is optimal in the given scenario, or else at the midpoints.
    stage, weight, low, high : arrays
        For each place of `order`, its job's stage, and the ranks of its weight and of its bounds per weight.
    """

    order: Schedule
    stage: Array
    weight: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, shop: Instance, optimal_at: Numbers | None) -> SafeOrders:
        """The rules for a shop that Smith's rule settles."""
        require(shop, "Smith's rule")
        axis, rank = Axis.of(shop), ranked(shop, shop.scenario(optimal_at))[0]
        jobs = np.lexsort((axis.high, axis.low, rank))
        low, high = axis.low[jobs], axis.high[jobs]
        stage = np.cumsum(starts_part(low, high)) if optimal_at is None else rank[jobs]
        return cls(Schedule(shop, jobs), stage, ranks(shop.weights)[0][jobs], low, high)

    def _safe(self, first: Array, second: Array) -> Array:
        """Whether the rules put the job in place `first` before the one in the later place `second`."""
        no_higher = (self.low[first] <= self.low[second]) & (self.high[first] <= self.high[second])
        return (self.stage[first] < self.stage[second]) | (
            no_higher & (self.weight[first] == self.weight[second])
        )

    @property
    def only_order(self) -> Schedule | None:
        """`order`, if the rules leave no other."""
        places = np.arange(len(self.stage))
        return self.order if self._safe(places[:-1], places[1:]).all() else None

    def pairs(self) -> list[tuple[int, int]]:
        """Every pair of jobs that the rules put in order."""
        first, second = np.triu_indices(len(self.stage), 1)
        safe, jobs = self._safe(first, second), self.order.dispatch
        return list(zip(jobs[first[safe]].tolist(), jobs[second[safe]].tolist()))
