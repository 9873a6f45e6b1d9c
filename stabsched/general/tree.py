"""Branch and bound over the mixed graph, for schedules that beat the kept ones somewhere in a box.

It serves every question: what a caller keeps, and the margin that it asks for, decide which.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from functools import cache
from itertools import count

import numpy as np

from ..model.clock import Clock, Watcher
from ..model.exact import Array
from ..model.instance import Instance
from ..model.schedule import Schedule
from . import kernel
from .box import Box
from .graph import Graph
from .network import Arcs, Network
from .witness import Kept, WitnessSearch

BACKLOG = 5000  # unsettled nodes that may wait before the search stops making more


class Tree:
    """Keep at least one schedule, then take rivals from `rivals`; the kept ones may change meanwhile."""

    def __init__(self, net: Network, box: Box, clock: Clock) -> None:
        if not _compile.cache_info().currsize and clock.watcher is not _COMPILING:
            clock.check("compiling the search, once")
            clock.run(_compile)
        self.net, self.clock = net, clock
        self.kept = Kept(net, Box(box.low.copy(), box.high.copy(), box.unit), clock)
        self.machines = np.zeros((len(net.machines), 1 + max(map(len, net.machines), default=0)), np.int64)
        for row, ops in zip(self.machines, net.machines):
            row[: len(ops) + 1] = [len(ops), *ops]
        self.arcs = _path(net.arcs)
        self.final = net.shop.first[1:][net.shop.job_of] - 1
        self.sink = np.array(net.sinks)[net.shop.job_of] if net.summed else self.final
        self.setups = np.full((net.shop.size,) * 2 if net.setups else (0, 0), -1, np.int32)
        for arc, node in net.setups.items():
            self.setups[arc] = node

    def keep(self, schedule: Schedule, alone: bool = False) -> None:
        forms = self.kept.forms_of(Graph.of(self.net, schedule))
        self.kept.set([forms] if alone else [*self.kept.forms, forms])

    def rivals(self, root: Arcs = ()) -> Iterator[tuple[Schedule, Box]]:
        """Schedules that hold the arcs `root`, each with a witness. The caller must act on each, or stop.

        Once it is exhausted, no such schedule beats all the kept ones by more than the margin.
        """
        net, kept, tick = self.net, self.kept, count()
        # An entry holds a priority, a path and a scenario, then a pair to branch on; None awaits a witness.
        heap: list[tuple[float, int, Array, Box, tuple[int, int] | None]]
        heap = [(0.0, next(tick), _path(root), kept.box.centre, (-1, -1))]
        while heap:
            self.clock.check()
            priority, _, path, times, pair = heapq.heappop(heap)
            if pair is None:
                graph = Graph(net, path[:, :2].tolist())
                search = WitnessSearch(graph, kept)
                while not pair and (witness := search.find(times)):
                    times = witness
                    schedule, pair = graph.complete(times)
                    if not pair:
                        yield schedule, times
                if not pair:
                    continue
                path[:, 2] = 0
            unsettled, path, more, best = self._expand(path, times, pair)
            for value, node in unsettled:  # first those that win already, then the search, then the rest
                heapq.heappush(heap, (value - best if value < best else value, next(tick), node, times, None))
            if more:
                priority = np.inf if len(heap) > BACKLOG else 0.0
                heapq.heappush(heap, (priority, next(tick), path, times, (-1, -1)))

    def _expand(self, path: Array, times: Box, pair: tuple[int, int]) -> tuple[list, Array, bool, float]:
        net, kept = self.net, self.kept
        probe = np.rint(kept.probe(times))
        probe[-1] = kept.low[-1]
        weights = net.weights.copy()
        weights[-1] = 1
        best = float(kept.values(probe).min())
        work = net.size + len(path) + sum(len(ops) ** 2 for ops in net.machines) + kept.matrix.size // 100
        unsettled, path, more = kernel.expand(
            path, self.arcs, self.machines, self.final, self.sink, self.setups, kept.floats(weights),
            net.summed, probe, kept.low,
            kept.high, kept.matrix, kept.starts, best, kept.slack, 1 + 10_000_000 // work, np.array(pair),
        )  # fmt: skip
        return unsettled, path, more, best


def _path(arcs: Arcs) -> Array:
    return np.array([(tail, head, 0) for tail, head in arcs], dtype=np.int32).reshape(-1, 3)


_COMPILING = Watcher(lambda status: None)


@cache
def _compile() -> None:
    """Run the loops once on a toy shop, where a time limit or an interrupt need not wait for the compiler."""
    shop = Instance.flow_shop([[1, 1], [1, 1]], [[3, 3], [3, 3]])
    net = Network(shop, "flow_time")
    tree = Tree(net, net.box(shop.lower, shop.upper), Clock(np.inf, _COMPILING))
    tree.keep(shop.schedule(shop.jobs))
    next(tree.rivals())
