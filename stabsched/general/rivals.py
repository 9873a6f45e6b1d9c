"""Does any rival beat a schedule somewhere in a box? The question behind optimality and the radius."""

from __future__ import annotations

from ..model.clock import Clock, OutOfTime
from ..model.schedule import Schedule
from . import sat
from .box import Box
from .graph import Graph
from .network import TREE_OPERATIONS, Arcs, Network, Undecided


def beat(
    net: Network, ours: Schedule, box: Box, clock: Clock, arcs: Arcs = ()
) -> tuple[Schedule, Box] | None:
    """A rival that holds `arcs` and a scenario in which it is strictly better, or None if there is none."""
    if not net.summed:
        graph = Graph.of(net, ours)
        found = sat.challenge(graph, box, clock, arcs)
        if found.winner is None:
            if found.bound > 0:
                raise OutOfTime
            return None
        rival, times = found.winner
        if Graph.of(net, rival).value(times) < graph.value(times):
            return rival, times
        if net.shop.size > TREE_OPERATIONS and not arcs:  # the lead came from rounding
            raise Undecided
    from .tree import Tree  # Numba loads only where it is needed

    tree = Tree(net, box, clock)
    tree.keep(ours)
    return next(tree.rivals(arcs), None)
