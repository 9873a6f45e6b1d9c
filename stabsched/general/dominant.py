"""A minimal dominant set: keep every schedule that wins somewhere, then drop those that no longer do."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from ..model.clock import Clock, OutOfTime, Undecided
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.sets import ListedSet
from .box import Box
from .graph import Graph, machine_arcs
from .network import TREE_OPERATIONS, Network
from .optimum import Optimum
from .rivals import beat


def dominant_set(
    shop: Instance, objective: str, clock: Clock, cover: Iterable[Schedule] | None = None
) -> ListedSet:
    """`cover`, if given, is known to hold an optimal schedule for every scenario; only it is searched."""
    from .tree import TreeSearch
    from .witness import WitnessSearch

    net = Network(shop, objective)
    box = net.box(shop.lower, shop.upper)
    seed = Optimum(net, box.centre)
    if net.summed and shop.size <= TREE_OPERATIONS:
        seed.by_tree(clock)
    else:
        seed.by_sat(clock.share(0.5))
    members: dict[Schedule, Box] = {seed.schedule: box.centre}
    witnesses: dict[Schedule, Box] = {}
    proven = False
    with suppress(OutOfTime, Undecided):
        # CP-SAT may show that one is enough.
        large = shop.size > TREE_OPERATIONS and not net.summed and cover is None
        if large and not beat(net, seed.schedule, box, clock):
            return ListedSet(shop, objective, True, True, {seed.schedule: shop.midpoint})
        tree = TreeSearch.start(net, box, clock)
        tree.keep(seed.schedule)
        for root in [()] if cover is None else (machine_arcs(net, schedule) for schedule in cover):
            for rival, times in tree.rivals(root):
                members[rival] = times
                tree.keep(rival)
                clock.check(f"{len(members)} schedules so far")
        proven = True

        # The worst at the midpoints are tried first. A witness stays one when other members are dropped.
        kept, forms = tree.kept, dict(zip(members, tree.kept.forms))
        for member in sorted(members, key=lambda member: -Graph.of(net, member).value(box.centre)):
            clock.check(f"covered; checking that all {len(members)} schedules are needed")
            if len(members) == 1:
                break
            kept.replace([forms[other] for other in members if other is not member])
            with suppress(Undecided):
                if witness := WitnessSearch(Graph.of(net, member), kept, clock).find(members[member]):
                    witnesses[member] = witness
                else:
                    del members[member]
    if len(members) == 1:
        witnesses = dict.fromkeys(members, box.centre)
    ranked = sorted(members, key=lambda member: (Graph.of(net, member).value(box.centre), member.key))
    listing = {member: net.scenario(witnesses[member]) if member in witnesses else None for member in ranked}
    return ListedSet(shop, objective, proven, proven and len(witnesses) == len(members), listing)
