"""Does any rival beat a schedule somewhere in a box? The question behind optimality and the radius."""

from __future__ import annotations

from ..model.clock import Clock, OutOfTime
from ..model.schedule import Schedule
from . import sat
from .network import SMALL, Arcs, Box, Graph, Network, Undecided


def beat(
    net: Network, ours: Schedule, box: Box, clock: Clock, arcs: Arcs = ()
) -> tuple[Schedule, Box] | None:
    """A rival that holds `arcs` and a scenario in which it is strictly better, or None if there is none."""
    if not net.summed:
        graph = Graph(net, ours.arcs)
        rival, times, bound = sat.challenge(graph, box, clock, arcs)
        if rival is None or times is None:
            if bound > 0:
                raise OutOfTime
            return None
        if Graph(net, rival.arcs).value(times) < graph.value(times):
            return rival, times
        if net.shop.size > SMALL and not arcs:  # the lead came from rounding
            raise Undecided
    from .tree import Tree  # Numba loads only where it is needed

    tree = Tree(net, box, clock)
    tree.keep(ours)
    return next(tree.rivals(arcs), None)
