"""One shape for all three objectives: a weighted sum of longest paths.

Dates become nodes of fixed length, and a maximum becomes one last node. A *form* counts how often each node
lies on the chosen paths, weights included, so that the objective is the largest ``form · times``.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, islice, pairwise

import numpy as np

from ..model.errors import InputError
from ..model.exact import Array, Exact, ratio
from ..model.instance import Instance
from ..model.schedule import Schedule, route_arcs
from ..model.vectors import Numbers, common

MAX_OPERATIONS = 5000
SMALL = 50  # up to this many operations, our tree search may finish what CP-SAT cannot
Arcs = Sequence[tuple[int, int]]


class Undecided(Exception):
    """A search met a limit other than time, and must return its bounds."""


@dataclass(frozen=True)
class Box:
    """Bounds on each node's time, as Python ints over `unit`. A scenario is a box with equal bounds."""

    low: Array
    high: Array
    unit: int

    def corner(self, form: Array) -> Box:
        """Where `form` is largest."""
        times = np.where(form > 0, self.high, self.low)
        return Box(times, times, self.unit)

    def lead(self, forms: Array) -> Array:
        """The largest value of each form, in units."""
        return (forms * np.where(forms > 0, self.high, self.low)).sum(axis=-1)

    def at(self, steps: Array, of: int) -> Box:
        """The scenario that lies `steps` / `of` of the way up each interval."""
        times = self.low * of + (self.high - self.low) * steps
        return Box(times, times, self.unit * of)

    @property
    def centre(self) -> Box:
        return self.at(np.array(1), 2)

    def coarse(self, total: int) -> tuple[Array, Array, int]:
        """Bounds rounded outwards so that they sum to about `total` at most, and the units in one step."""
        step = max(1, -(-int(self.high.sum()) // total))
        return self.low // step, -(-self.high // step), step


class Network:
    """A shop and an objective as nodes, arcs and weights. The first nodes are the operations."""

    def __init__(self, shop: Instance, objective: str) -> None:
        if shop.size > MAX_OPERATIONS:
            raise InputError(
                f"This question needs the general search, which takes at most {MAX_OPERATIONS:,} operations; "
                f"the shop has {shop.size:,}. Split it up, or on two machines use j_solution."
            )
        self.shop, self.objective = shop, objective
        self.arcs = route_arcs(shop)
        fixed: list[Exact] = []

        def node(length: Exact, *after: int) -> int:
            fixed.append(length)
            self.arcs += [(tail, shop.size + len(fixed) - 1) for tail in after]
            return shop.size + len(fixed) - 1

        for job, date in enumerate(shop.release):
            if date:
                self.arcs.append((node(date), int(shop.first[job])))
        ends = (shop.first[1:] - 1).tolist()
        self.offset: Exact = 0
        if objective == "max_lateness" and shop.due is not None:
            self.offset = max(shop.due)
            ends = [node(self.offset - due, end) for end, due in zip(ends, shop.due)]
        self.summed = objective == "flow_time"
        weights, self.scale = shop.weights.scaled if self.summed else (np.ones(1, dtype=object), 1)
        self.sinks = ends if self.summed else [node(0, *ends)]
        node(0)  # the margin: the last node stands apart, and holds the lead that a rival must exceed
        self.fixed, self.size = Numbers.of(fixed), shop.size + len(fixed)
        self.total = int(weights.sum())
        self.weights = np.zeros(self.size, dtype=np.int64 if self.total < 2**20 else object)
        self.weights[self.sinks] = weights
        self.machines = [np.flatnonzero(shop.machine_of == m).tolist() for m in range(len(shop.machines))]
        # No schedule ends before a machine's work is done: forms that bound every schedule from below.
        self.loads = np.zeros((0 if self.summed else len(self.machines), self.size), dtype=self.weights.dtype)
        for load, ops in zip(self.loads, self.machines):
            load[ops] = 1

    def box(self, lower: Numbers, upper: Numbers | None = None) -> Box:
        (low, high, fixed), unit = common(lower, lower if upper is None else upper, self.fixed)
        return Box(np.concatenate([low, fixed]), np.concatenate([high, fixed]), unit)

    def scenario(self, times: Box) -> Numbers:
        return Numbers.over(times.low[: self.shop.size], times.unit)

    def value(self, units: Exact, box: Box) -> Exact:
        """A difference of objective values, from the units of `box` to the user's."""
        return ratio(Fraction(units) / (box.unit * self.scale))

    def floor(self, times: Box) -> int:
        """A lower bound on every schedule, in units."""
        bounds = [Graph(self, ()).value(times), *(self.loads @ times.low)]
        weights = self.weights[self.sinks].tolist()
        for ops in self.machines if self.summed else ():  # each machine alone, by Smith's rule
            work: Counter[int] = Counter()
            for op in ops:
                work[self.shop.job_of[op]] += times.low[op]
            jobs = sorted((j for j in work if weights[j]), key=lambda j: Fraction(work[j], weights[j]))
            bounds.append(sum(weights[j] * end for j, end in zip(jobs, accumulate(work[j] for j in jobs))))
        return max(bounds)


class Graph:
    """The network with more arcs: a schedule's digraph, or a part of one."""

    def __init__(self, net: Network, arcs: Iterable[Sequence[int]]) -> None:
        self.net = net
        self.arcs = [*net.arcs, *arcs]
        self.before: list[list[int]] = [[] for _ in range(net.size)]
        self.after: list[list[int]] = [[] for _ in range(net.size)]
        for tail, head in self.arcs:
            self.before[head].append(tail)
            self.after[tail].append(head)
        self.order = self._sorted(range(net.size))  # short if the arcs hold a circuit

    def _sorted(self, priority: Sequence[object]) -> list[int]:
        waiting = [len(before) for before in self.before]
        ready = sorted((priority[node], node) for node, count in enumerate(waiting) if not count)
        order = []
        while ready:
            order.append(node := heapq.heappop(ready)[1])
            for head in self.after[node]:
                waiting[head] -= 1
                if not waiting[head]:
                    heapq.heappush(ready, (priority[head], head))
        return order

    def schedule(self, priority: Sequence[object]) -> Schedule:
        """The schedule that respects these arcs, and otherwise takes the lowest priority first."""
        order = np.array(self._sorted(priority))
        return Schedule(self.net.shop, order[order < self.net.shop.size])

    def longest(self, times: Array) -> tuple[list[int], list[int]]:
        """Each node's end, and its predecessor on a longest path or −1."""
        end, parent = times.tolist(), [-1] * len(times)
        for node in self.order:
            if before := self.before[node]:
                parent[node] = best = max(before, key=end.__getitem__)
                end[node] += end[best]
        return end, parent

    def form(self, times: Box) -> Array:
        """A form that attains the objective in this scenario."""
        parent, form = self.longest(times.low)[1], self.net.weights.tolist()
        for node in reversed(self.order):
            if parent[node] >= 0:
                form[parent[node]] += form[node]
        return np.array(form, dtype=self.net.weights.dtype)

    def value(self, times: Box) -> int:
        """The objective in units, before the offset of the due dates."""
        return int(self.form(times) @ times.low)

    def complete(self, times: Box) -> tuple[Schedule, tuple[int, int] | None]:
        """The schedule in order of earliest starts, and two operations that overlap there, if any do."""
        end = self.longest(times.low)[0]
        start = [finish - length for finish, length in zip(end, times.low.tolist())]
        schedule = self.schedule(list(zip(start, end)))
        return schedule, next(((a, b) for a, b in schedule.arcs if end[a] > start[b]), None)


def neighbours(net: Network, schedule: Schedule, form: Array) -> Iterator[Schedule]:
    """Schedules with two adjacent operations of `form` swapped: a bounded number, as a source of rivals."""
    queues = [queue.tolist() for queue in schedule.queues]
    swaps = [(q, i) for q in queues for i, (a, b) in enumerate(pairwise(q)) if form[a] and form[b]]
    for queue, i in islice(swaps, 20_000 // net.size):
        swapped = [*queue[:i], queue[i + 1], queue[i], *queue[i + 2 :]]
        graph = Graph(net, [arc for q in queues for arc in pairwise(swapped if q is queue else q)])
        if len(graph.order) == net.size:
            yield graph.schedule(range(net.size))
