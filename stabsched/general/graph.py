"""Digraphs on a network: a schedule, or the part of one that a search has decided."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import islice, pairwise

import numpy as np

from ..model.exact import Array
from ..model.paths import earliest_ends, holding_up
from ..model.schedule import Schedule
from .box import Box
from .network import Arc, Network


def machine_arcs(net: Network, schedule: Schedule) -> list[Arc]:
    """The arcs that a schedule adds to the network.

    They join neighbours on a machine, and also two operations further apart whose set-up is longer than all
    the set-ups between them together. Any other set-up is over in time, whatever the operations take.
    """
    arcs = schedule.arcs
    if not net.setups:
        return arcs
    lengths = [0] * net.shop.size + net.fixed.scaled[0].tolist()
    spent = [0] * net.shop.size  # on set-ups between neighbours, from the machine's first operation to this
    for tail, head in arcs:
        spent[head] = spent[tail] + net.setup(tail, head, lengths)
    turn = np.argsort(schedule.dispatch).tolist()
    return arcs + [
        (tail, head)
        for (tail, head), setup in net.setups.items()
        if turn[tail] < turn[head] and lengths[setup] > spent[head] - spent[tail]
    ]


class Graph:
    """The network with more arcs, each as long as the set-up between its ends. For a schedule, use `of`.

    Attributes
    ----------
    net : Network
    arcs : list of pairs
        The network's arcs and the added ones.
    before, after : lists of lists
        Each node's predecessors and successors.
    order : list of int
        The nodes, each after its predecessors. Some are missing if the arcs hold a circuit.
    """

    def __init__(self, net: Network, arcs: Iterable[Sequence[int]] = ()) -> None:
        self.net = net
        self.arcs = [*net.arcs, *arcs]
        self.before: list[list[int]] = [[] for _ in range(net.size)]
        self.after: list[list[int]] = [[] for _ in range(net.size)]
        for tail, head in self.arcs:
            self.before[head].append(tail)
            self.after[tail].append(head)
        by_number = list(range(net.size))
        self.order = self._sorted(by_number, by_number)

    @classmethod
    def of(cls, net: Network, schedule: Schedule) -> Graph:
        """A schedule's digraph."""
        return cls(net, machine_arcs(net, schedule))

    def _sorted(self, nodes: Sequence[int], place: Sequence[int]) -> list[int]:
        """A topological order that prefers the earlier of `nodes`. `place` is each node's position there."""
        waiting = list(map(len, self.before))
        ready = [place[node] for node in nodes if not waiting[node]]
        order = []
        while ready:
            order.append(node := nodes[heappop(ready)])
            for head in self.after[node]:
                waiting[head] -= 1
                if not waiting[head]:
                    heappush(ready, place[head])
        return order

    def schedule(self, priority: Sequence[int] | Sequence[tuple[int, int]]) -> Schedule:
        """The schedule that respects these arcs, and otherwise takes the lowest priority first."""
        nodes = sorted(range(self.net.size), key=priority.__getitem__)
        order = np.array(self._sorted(nodes, np.argsort(nodes).tolist()))
        return Schedule(self.net.shop, order[order < self.net.shop.size])

    @cached_property
    def _arcs_without_setups(self) -> list[list[tuple[int, int]]]:
        return [[(tail, 0) for tail in tails] for tails in self.before]

    def _arcs_into(self, times: list[int]) -> list[list[tuple[int, int]]]:
        if not self.net.setups:
            return self._arcs_without_setups
        setup = self.net.setup
        return [[(a, setup(a, b, times)) for a in tails] for b, tails in enumerate(self.before)]

    def ends(self, times: Array) -> list[int]:
        """When each node ends at the earliest, given each node's time."""
        lengths = times.tolist()
        return earliest_ends(self.order, self._arcs_into(lengths), lengths, [0] * len(lengths))

    def value(self, times: Box) -> int:
        """The objective in this scenario, in units and with the network's offset still in it."""
        end = self.ends(times.low)
        return sum(int(self.net.weights[sink]) * end[sink] for sink in self.net.sinks)

    def form(self, times: Box) -> Array:
        """A form that attains the objective in this scenario: the weights, carried back on longest paths."""
        lengths, end, form = times.low.tolist(), self.ends(times.low), self.net.weights.tolist()
        arcs_into, setups = self._arcs_into(lengths), self.net.setups
        for node in reversed(self.order):
            if form[node] and (arc := holding_up(arcs_into[node], end, end[node] - lengths[node])):
                tail, setup = arc
                form[tail] += form[node]
                if setup:
                    form[setups[tail, node]] += form[node]
        return np.array(form, dtype=self.net.weights.dtype)

    def complete(self, times: Box) -> tuple[Schedule, Arc | None]:
        """The schedule in order of earliest starts, and one of its arcs that those starts violate, if any.

        If there is none, the schedule has this digraph's value in the scenario.
        """
        net, lengths, end = self.net, times.low.tolist(), self.ends(times.low)
        start = [finish - length for finish, length in zip(end, lengths)]
        schedule = self.schedule(list(zip(start, end)))
        arcs = machine_arcs(net, schedule)
        return schedule, next(((a, b) for a, b in arcs if end[a] + net.setup(a, b, lengths) > start[b]), None)


def neighbours(net: Network, schedule: Schedule, form: Array) -> Iterator[Schedule]:
    """Schedules with two adjacent operations of `form` swapped: a bounded number, as a source of rivals."""
    queues = [queue.tolist() for queue in schedule.queues]
    swaps = [(q, i) for q in queues for i, (a, b) in enumerate(pairwise(q)) if form[a] and form[b]]
    for queue, i in islice(swaps, 20_000 // net.size):
        swapped = [*queue[:i], queue[i + 1], queue[i], *queue[i + 2 :]]
        graph = Graph(net, [arc for q in queues for arc in pairwise(swapped if q is queue else q)])
        if len(graph.order) == net.size:
            yield graph.schedule(range(net.size))
