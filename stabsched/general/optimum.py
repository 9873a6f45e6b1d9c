"""An optimal schedule for one scenario."""

from __future__ import annotations

import heapq
import math
from contextlib import suppress

from ..model.clock import Clock, OutOfTime
from ..model.exact import ratio
from ..model.instance import Instance
from ..model.results import Solution
from ..model.schedule import Schedule
from ..model.vectors import Numbers
from . import sat
from .bounds import lower_bound
from .box import Box
from .graph import Graph
from .network import TREE_OPERATIONS, Network, Undecided
from .rivals import beat


def first_guess(net: Network, times: Box) -> Schedule:
    """No machine idles while work waits: least work left first for a sum, most for a maximum."""
    graph, length = Graph(net), times.low.tolist()
    left = length.copy()
    for node in reversed(graph.order):
        for before in graph.before[node]:
            left[before] = max(left[before], length[before] + left[node])
    weights = net.shop.weights.scaled[0][net.shop.job_of].tolist() + [1] * len(net.fixed)
    rank = [
        work * net.total // w if w and net.summed else math.inf if net.summed else -work
        for work, w in zip(left, weights)
    ]
    machine = net.shop.machine_of.tolist() + [-1] * len(net.fixed)
    machine = [m if m >= 0 else -1 - node for node, m in enumerate(machine)]  # or a machine of its own
    waiting, start = [len(before) for before in graph.before], [0] * net.size
    queues: dict[int, list[tuple[float, int]]] = {m: [] for m in machine}
    busy: set[int] = set()
    ends: list[tuple[int, int]] = []
    now = 0
    ready = [node for node in graph.order if not waiting[node]]
    freed: list[int] = []
    while True:
        for node in ready:
            heapq.heappush(queues[machine[node]], (rank[node], node))
        for m in (machine[node] for node in ready + freed):
            if m not in busy and queues[m]:
                busy.add(m)
                start[node := heapq.heappop(queues[m])[1]] = now
                heapq.heappush(ends, (now + length[node], node))
        if not ends:
            return graph.schedule([(begin, begin + time) for begin, time in zip(start, length)])
        now, node = heapq.heappop(ends)
        busy.remove(machine[node])
        for head in graph.after[node]:
            waiting[head] -= 1
        ready, freed = [head for head in dict.fromkeys(graph.after[node]) if not waiting[head]], [node]


class Optimum:
    """The best schedule so far in one scenario, and a lower bound, both in units."""

    def __init__(self, net: Network, times: Box) -> None:
        self.net, self.times = net, times
        self.schedule = first_guess(net, times)
        self.value, self.lower = Graph.of(net, self.schedule).value(times), lower_bound(net, times)

    def offer(self, schedule: Schedule | None) -> None:
        if schedule is not None and (value := Graph.of(self.net, schedule).value(self.times)) < self.value:
            self.schedule, self.value = schedule, value

    def by_sat(self, clock: Clock, effort: float = math.inf) -> None:
        if self.lower < self.value and clock.left():
            with suppress(OutOfTime):
                schedule, lower = sat.minimise(self.net, self.times, clock, effort)
                self.offer(schedule)
                self.lower = max(self.lower, lower)

    def by_tree(self, clock: Clock) -> None:
        if self.lower < self.value:
            from .tree import Tree

            with suppress(OutOfTime, Undecided):
                tree = Tree(self.net, self.times, clock)
                tree.keep(self.schedule)
                for schedule, _ in tree.rivals():
                    self.offer(schedule)
                    tree.keep(schedule, alone=True)
                self.lower = self.value

    def search(self, clock: Clock) -> Optimum:
        if self.net.summed and self.net.shop.size <= TREE_OPERATIONS:
            self.by_sat(clock, effort=0.02)
            self.by_tree(clock.share(0.8))
        self.by_sat(clock)
        with suppress(OutOfTime, Undecided):  # any gap that is left in time comes from rounding
            while self.lower < self.value:
                clock.check()
                better = beat(self.net, self.schedule, self.times, clock)
                self.offer(better and better[0])
                self.lower = self.lower if better else self.value
        return self


def solve(shop: Instance, p: Numbers, objective: str, clock: Clock) -> Solution:
    net = Network(shop, objective)
    best = Optimum(net, net.box(p)).search(clock)
    value, lower = (net.value(units, best.times) - net.offset for units in (best.value, best.lower))
    return Solution(best.schedule, p, objective, ratio(value), ratio(lower))
