"""A dominant set that is never listed: membership is a scan along the line."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..exact import Array
from ..schedule import Schedule
from ..sets import DominantSet
from .counting import STEPS
from .line import KeyLine


@dataclass(frozen=True, eq=False, repr=False)
class OrderSet(DominantSet):
    """A dominant set whose members are the orders of a line, made only when asked for.

    A subclass gives `best` and `_witness`.
    """

    line: KeyLine
    """Where each job's sort key can fall."""

    @property
    def single(self) -> bool:
        """Whether one order is enough."""
        return self.line.single

    @property
    def all_orders(self) -> bool:
        """Whether every order is needed."""
        return self.line.all_orders

    def count(self, steps: int = STEPS) -> int | None:
        """The number of members, or None if a conflict set is too large to count in so many `steps`.

        Examples
        --------
        >>> orders = ss.j_solution(ss.load("example-2009"))
        >>> orders.count(), orders.count(steps=10)
        (33, None)
        """
        return self._counted if steps == STEPS else self.line.count(steps)

    @cached_property
    def _counted(self) -> int | None:
        return self.line.count()

    def __iter__(self) -> Iterator[Schedule]:
        return map(self._schedule, self.line)

    def _schedule(self, order: Array) -> Schedule:
        """The schedule that an order along the line stands for."""
        return Schedule.by_job(self.instance, order)

    def _order(self, schedule: Schedule) -> Array:
        """The inverse of `_schedule`."""
        return self.instance.job_of[schedule.queues[0]]

    def _has(self, schedule: Schedule) -> bool:
        """A member is no more than an order of the jobs, and that order passes the scan."""
        order = self._order(schedule)
        return self._schedule(order).key == schedule.key and self.line.positions(order.tolist()) is not None
