"""An optimal schedule for one scenario."""

from __future__ import annotations

import math
from contextlib import suppress

from ..model.clock import Clock, OutOfTime
from ..model.exact import Numbers, ratio
from ..model.instance import Instance
from ..model.results import Solution
from ..model.schedule import Schedule
from . import sat
from .network import SMALL, Box, Graph, Network, Undecided
from .rivals import beat


class Optimum:
    """The best schedule so far in one scenario, and a lower bound, both in units."""

    def __init__(self, net: Network, times: Box) -> None:
        self.net, self.times = net, times
        self.schedule = net.first_guess(times)
        self.value, self.lower = Graph(net, self.schedule.arcs).value(times), net.floor(times)

    def offer(self, schedule: Schedule | None) -> None:
        if schedule is not None and (value := Graph(self.net, schedule.arcs).value(self.times)) < self.value:
            self.schedule, self.value = schedule, value

    def by_sat(self, clock: Clock, effort: float = math.inf) -> None:
        if self.lower < self.value and clock.left():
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
        if self.net.summed and self.net.shop.size <= SMALL:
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
