"""Jobs on a line: the one mechanism behind dominance and the lazy dominant sets, on one machine and on two.

Smith's rule and Johnson's both sort jobs by a key. With interval times a job's key may fall anywhere in one
or two *slots*, and the orders worth keeping are those in which the jobs can stand along the line.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from .drawn import Drawn
from .errors import InputError
from .exact import Array
from .instance import Instance
from .schedule import Schedule
from .sets import DominantSet

STEPS = 150_000  # the work that counting may take, so that a slider can wait for it
MOST_ARCS = 5_000_000


def slot(start: Array, end: Array) -> tuple[Array, Array]:
    """The lowest and highest level of keys that range between these ranks.

    The value of rank r has level 2r, and the gap above it 2r + 1. A fixed key is a point; an uncertain one
    has the open interval, because a tie at its end needs no order of its own.

    Examples
    --------
    >>> [levels.tolist() for levels in slot(np.array([0, 1]), np.array([2, 1]))]
    [[1, 2], [3, 2]]
    """
    uncertain = start < end
    return 2 * start + uncertain, 2 * end - uncertain


@dataclass(frozen=True, eq=False)
class KeyLine:
    """The slots of jobs 0 to n − 1, and the orders in which the jobs can stand in them.

    A position is ``level * scale + tie``. Points on one level keep the order of their ties, and a job with an
    interval stands on odd levels only, so never between them.

    Examples
    --------
    >>> line = KeyLine.of(*slot(np.array([0, 1, 1]), np.array([2, 1, 1])))
    >>> [order.tolist() for order in line], line.count()
    ([[1, 2, 0], [0, 1, 2]], 2)
    """

    low: Array  # a row for the first slot and one for the second; a job with one slot has it twice
    high: Array
    scale: int

    @classmethod
    def of(cls, low: Array, high: Array, tie: Array | None = None) -> KeyLine:
        """From the levels that `slot` gives, in one row or two. Ties differ; by default, job numbers."""
        shape = 2, low.shape[-1]
        tie = np.arange(shape[1]) if tie is None else tie
        scale, offset = int(tie.max()) + 1, np.where(low & 1, 0, tie)
        low, high = (np.broadcast_to(level * scale + offset, shape) for level in (low, high))
        return cls(low, high, scale)

    def take(self, jobs: Array) -> KeyLine:
        """The line of these jobs alone, numbered as they are listed."""
        return KeyLine(self.low[:, jobs], self.high[:, jobs], self.scale)

    @property
    def left(self) -> Array:
        """Each job's lowest position. Job u dominates v if ``right[u] < left[v]``."""
        return self.low[0]

    @property
    def right(self) -> Array:
        """Each job's highest position."""
        return self.high[1]

    def __len__(self) -> int:
        return len(self.left)

    @cached_property
    def first(self) -> Array:
        """The first order: every job at its highest position."""
        return np.argsort(self.right, kind="stable")

    @cached_property
    def cuts(self) -> Array:
        """Block k is ``first[cuts[k]:cuts[k + 1]]``, and dominates all later blocks."""
        lowest_after = np.minimum.accumulate(self.left[self.first][::-1])[::-1]
        inner = np.flatnonzero(self.right[self.first[:-1]] < lowest_after[1:]) + 1
        return np.concatenate([[0], inner, [len(self)]])

    @cached_property
    def block_of(self) -> Array:
        """Each job's block, from 0."""
        block = np.empty(len(self), dtype=np.int64)
        block[self.first] = np.repeat(np.arange(len(self.cuts) - 1), np.diff(self.cuts))
        return block

    @property
    def single(self) -> bool:
        """Whether there is one order only."""
        return len(self.cuts) > len(self)

    @cached_property
    def all_orders(self) -> bool:
        """Whether the jobs can stand in every order."""
        # If any order fails, four jobs show it: one stands so high that the next must take its second slot,
        # so the third does too, and stands above the fourth. The four extreme jobs for each part will do.
        parts = [np.argsort(key)[:4] for key in (-self.low[0], self.high[0], -self.low[1], self.high[1])]
        jobs, index = np.unique(parts, return_inverse=True)
        few = self.take(jobs)
        trials = {tuple(dict.fromkeys(four)) for four in product(*index.reshape(4, -1).tolist())}
        return all(few.positions(trial) is not None for trial in trials)

    @cached_property
    def _slots(self) -> list[tuple[int, int, int, int]]:
        return list(zip(*(row.tolist() for row in (self.low[0], self.high[0], self.low[1], self.high[1]))))

    def _place(self, job: int, floor: float) -> float:
        """The job's lowest position from `floor` on; infinite if it has none."""
        low, high, second_low, second_high = self._slots[job]
        if floor > high:
            low, high = second_low, second_high
        if floor <= low:
            return low
        return math.inf if floor > high else (int(floor) // self.scale | 1) * self.scale

    def positions(self, order: Iterable[int]) -> list[int] | None:
        """The lowest positions at which the jobs stand in this order, or None if they cannot."""
        found, floor = [], -math.inf
        for job in order:
            floor = self._place(job, floor)
            if floor == math.inf:
                return None
            found.append(int(floor))
        return found

    def order_at(self, level: Array, second: Any = False) -> Array:
        """The order for keys on these even levels, in the `second` slot where that is true.

        A key that is uncertain moves slightly, into its slot and off any point, which settles the ties.
        """
        low, high = (np.where(second, ends[1], ends[0]) for ends in (self.low, self.high))
        return np.lexsort((level, np.clip((level + 1) * self.scale, low, high)))

    def __iter__(self) -> Iterator[Array]:
        """Every order once. A job is placed only while all the rest still fit, so there are no dead ends."""
        yield self.first
        line, size = self.take(self.first), len(self)
        right, block_end = line.right.tolist(), np.repeat(self.cuts[1:], np.diff(self.cuts)).tolist()
        order, floor, i = list(range(size)), [-math.inf] * (size + 1), 0
        while True:
            for k in range(i, size):
                floor[k + 1] = line._place(order[k], floor[k])
            urgent = size
            for i in reversed(range(size)):
                urgent = min(urgent, order[i])
                later = (job for job in order[i + 1 : block_end[i]] if job > order[i])
                if options := [job for job in later if line._place(job, floor[i]) <= right[urgent]]:
                    break
            else:
                return
            rest = sorted(order[i:])
            order[i:] = [rest.pop(bisect_left(rest, min(options))), *rest]
            yield self.first[order]

    def count(self, steps: int = STEPS) -> int | None:
        """The number of orders, block by block, or None if that takes more than about `steps` steps."""
        sizes = np.diff(self.cuts)
        factors = Counter({2: int(np.sum(sizes == 2))})
        for k in np.flatnonzero(sizes > 2).tolist():
            if sizes[k] > steps:
                return None
            block = self.take(self.first[self.cuts[k] : self.cuts[k + 1]])
            if len(block) > 5 and block.all_orders:
                orders, steps = math.factorial(len(block)), steps - len(block)
            else:
                orders, steps = block._count(steps)
            if steps < 0:
                return None
            factors[orders] += 1
        return math.prod(orders**times for orders, times in factors.items())

    def _count(self, steps: int) -> tuple[int, int]:
        """The number of orders of jobs sorted by `right`, and the steps left: negative if too few."""
        twins: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for job, slots in enumerate(self._slots):
            twins[slots].append(job)
        # Jobs with the same slots are taken in one order, and their other orders multiplied in.
        waits_for = {job: 1 << before for jobs in twins.values() for before, job in pairwise(jobs)}
        orders = math.prod(math.factorial(len(jobs)) for jobs in twins.values())
        ways = {((1 << len(self)) - 1, -math.inf): orders}  # (the jobs left, as bits; the floor): prefixes
        moves: dict[tuple[int, float], list[tuple[int, int, float]]] = {}
        for _ in range(len(self)):
            longer: dict[tuple[int, float], int] = defaultdict(int)
            for (rest, floor), number in ways.items():
                urgent = (rest & -rest).bit_length() - 1
                if (urgent, floor) not in moves:
                    limit = self._slots[urgent][3]
                    near = (np.flatnonzero(self.left[urgent:] <= limit) + urgent).tolist()
                    moves[urgent, floor] = [
                        (1 << job, 1 << job | waits_for.get(job, 0), place)
                        for job in near
                        if (place := self._place(job, floor)) <= limit
                    ]
                    steps -= len(near)
                for bit, needs, place in moves[urgent, floor]:
                    if rest & needs == bit:
                        longer[rest ^ bit, place] += number
                steps -= len(moves[urgent, floor]) * (1 + len(self) // 1000)
                if steps < 0:
                    return 0, steps
            ways = longer
        return sum(ways.values()), steps

    def arcs(self) -> tuple[Array, Array]:
        """The tails and heads of the transitive reduction of dominance."""
        by_left = np.argsort(self.left, kind="stable")
        left = self.left[by_left]
        # A job's successors are a tail of `by_left`; the direct ones start before any of them ends.
        first_end = np.minimum.accumulate(self.right[by_left][::-1])[::-1]
        start = np.searchsorted(left, self.right, "right")
        number = np.append(np.searchsorted(left, first_end, "right"), len(self))[start] - start
        if number.sum() > MOST_ARCS:
            raise InputError(
                f"The digraph has {number.sum():,} arcs, too many to list. Use blocks or precedes."
            )
        heads = np.repeat(start - np.cumsum(number) + number, number) + np.arange(number.sum())
        return np.repeat(np.arange(len(self)), number), by_left[heads]


@dataclass(frozen=True, eq=False, repr=False)
class Dominance(Drawn):
    """Which job may go before which, whatever the times.

    In a job shop only jobs with the same route are compared, and the blocks come route by route.

    Examples
    --------
    >>> ss.dominance(ss.load("example-2009")).blocks
    (('J1', 'J2', 'J3', 'J4', 'J5', 'J6'), ('J7',))
    """

    instance: Instance
    line: KeyLine
    class_names: tuple[str, ...] = ()
    class_of: Array | None = None  # positions in `class_names`
    route_of: Array | None = None  # jobs are compared where these are equal

    def precedes(self, u: Any, v: Any) -> bool:
        """Whether job `u` goes before job `v` in every order that needs keeping.

        Examples
        --------
        >>> ss.dominance(ss.load("example-2009")).precedes("J1", "J2")
        False
        """
        i, j = self.instance.position(u), self.instance.position(v)
        comparable = self.route_of is None or self.route_of[i] == self.route_of[j]
        return bool(comparable and self.line.right[i] < self.line.left[j])

    @cached_property
    def blocks(self) -> tuple[tuple[str, ...], ...]:
        """The conflict sets in order, each by job number. A job in no conflict is a block of its own."""
        names = self._names(np.sort(self.line.block_of * len(self.line) + np.arange(len(self.line))))
        return tuple(names[start:end] for start, end in pairwise(self.line.cuts.tolist()))

    @cached_property
    def classes(self) -> dict[str, tuple[str, ...]]:
        """The jobs of each class. One machine has no classes."""
        return {
            name: self._names(np.flatnonzero(self.class_of == k)) for k, name in enumerate(self.class_names)
        }

    def _names(self, jobs: Array) -> tuple[str, ...]:
        return tuple(map(self.instance.job, (jobs % len(self.line)).tolist()))

    def arcs(self) -> list[tuple[str, str]]:
        """The arcs of the dominance digraph that no others imply.

        Examples
        --------
        >>> ss.dominance(ss.load("example-2009")).arcs()[:3]
        [('J1', 'J4'), ('J1', 'J5'), ('J1', 'J6')]
        """
        tails, heads = self.line.arcs()
        order = np.lexsort((heads, tails))
        if self.route_of is not None:
            order = order[self.route_of[tails[order]] == self.route_of[heads[order]]]
        return list(zip(self._names(tails[order]), self._names(heads[order])))

    def to_frame(self) -> pd.DataFrame:
        """A row for each job, with its block from 1 and, on two machines, its class.

        Examples
        --------
        >>> ss.dominance(ss.load("example-2009")).to_frame().tail(2)
          job  block   class
        5  J6      1  either
        6  J7      2    late
        """
        frame = pd.DataFrame({"job": self.instance.jobs, "block": self.line.block_of + 1})
        if self.class_of is not None:
            frame["class"] = np.array(self.class_names, dtype=object)[self.class_of]
        return frame

    def __str__(self) -> str:
        sizes = np.diff(self.line.cuts)
        sets, settled = int(np.sum(sizes > 1)), int(np.sum(sizes == 1))
        if not sets:
            return "No jobs are in conflict: the bounds alone settle the order."
        which = "1 conflict set of" if sets == 1 else f"{sets:,} conflict sets, the largest of"
        return (
            f"The bounds settle the place of {settled:,} of the {len(self.line):,} jobs, "
            f"and leave {which} {sizes.max():,} jobs."
        )


@dataclass(frozen=True, eq=False, repr=False)
class OrderSet(DominantSet):
    """A dominant set whose members are the orders of a line, made only when asked for.

    A subclass gives `best` and `_witness`.
    """

    line: KeyLine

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
        return Schedule.by_job(self.instance, order)

    def _order(self, schedule: Schedule) -> Array:
        """The inverse of `_schedule`."""
        return self.instance.job_of[schedule.queues[0]]

    def _has(self, schedule: Schedule) -> bool:
        order = self._order(schedule)
        return self._schedule(order).key == schedule.key and self.line.positions(order.tolist()) is not None
