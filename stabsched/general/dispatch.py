"""A first schedule, from a dispatching rule: no machine idles while work waits for it."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict

from ..model.schedule import Schedule
from .box import Box
from .graph import Graph
from .network import Network


def first_guess(net: Network, times: Box) -> Schedule:
    """For a sum, the least work left for its weight goes first. For a maximum, the most work left."""
    graph, length = Graph(net), times.low.tolist()
    left = length.copy()
    for node in reversed(graph.order):
        for before in graph.before[node]:
            left[before] = max(left[before], length[before] + left[node])
    if not net.summed:
        return dispatched(graph, length, [-work for work in left])
    weights = net.shop.weights.scaled[0][net.shop.job_of].tolist() + [1] * len(net.fixed)
    ranks = [work * net.total // weight if weight else math.inf for work, weight in zip(left, weights)]
    return dispatched(graph, length, ranks)


def dispatched(graph: Graph, length: list[int], ranks: list[float]) -> Schedule:
    """Play the day through: whenever a machine is free, it takes the waiting node of lowest rank."""
    net = graph.net
    machine = net.shop.machine_of.tolist() + [-1] * len(net.fixed)
    machine = [m if m >= 0 else -1 - node for node, m in enumerate(machine)]  # or a machine of its own
    blocked_by, start = [len(before) for before in graph.before], [0] * net.size
    queues: dict[int, list[tuple[float, int]]] = defaultdict(list)
    busy: set[int] = set()
    ends: list[tuple[int, int]] = []
    now, arrived = 0, [node for node in graph.order if not blocked_by[node]]
    ended: list[int] = []
    while True:
        for node in arrived:
            heapq.heappush(queues[machine[node]], (ranks[node], node))
        for m in (machine[node] for node in arrived + ended):
            if m not in busy and queues[m]:
                busy.add(m)
                node = heapq.heappop(queues[m])[1]
                start[node] = now
                heapq.heappush(ends, (now + length[node], node))
        if not ends:
            return graph.schedule([(begin, begin + time) for begin, time in zip(start, length)])
        now, node = heapq.heappop(ends)
        busy.remove(machine[node])
        for head in graph.after[node]:
            blocked_by[head] -= 1
        arrived, ended = [head for head in dict.fromkeys(graph.after[node]) if not blocked_by[head]], [node]
