"""Maximum regret: the largest lead of any rival in any scenario."""

from __future__ import annotations

import math
from contextlib import suppress

from ..model.clock import Clock, OutOfTime
from ..model.results import Regret
from ..model.schedule import Schedule
from ..model.words import show
from . import sat
from .bounds import lower_bound
from .box import Box
from .game import largest_lead
from .graph import Graph, neighbours
from .network import TREE_OPERATIONS, Network, Undecided
from .optimum import Optimum


def max_regret(schedule: Schedule, objective: str, clock: Clock, known: Regret | None = None) -> Regret:
    """`known` holds bounds from elsewhere, which the answer only tightens."""
    shop = schedule.instance
    net = Network(shop, objective)
    ours, box = Graph.of(net, schedule), net.box(shop.lower, shop.upper)
    shortest, longest = Box(box.low, box.low, box.unit), Box(box.high, box.high, box.unit)
    # Both bounds are in units. For one form and one rival the programme is a flow, so its value is whole.
    lower, upper = 0, ours.value(longest) - lower_bound(net, shortest)
    competitor, worst = None, box.centre

    def offer(rival: Schedule, times: Box) -> None:
        """Climb from `times` to a scenario that suits this rival."""
        nonlocal lower, competitor, worst
        theirs = Graph.of(net, rival)
        form = ours.form(times)  # its corner is the best scenario for a maximum, and a quick guess for a sum
        corner = box.corner(form - theirs.form(times) if net.summed else form)
        if (lead := ours.value(corner) - theirs.value(corner)) > lower:
            lower, competitor, worst = lead, rival, corner
        while (best := largest_lead(ours.form(times), theirs, box, clock))[0] > lower:
            lower, times = int(best[0]), best[1]
            competitor, worst = rival, times

    def check() -> None:
        clock.check(f"between {show(net.value(lower, box))} and {show(net.value(upper, box))}")

    with suppress(OutOfTime, Undecided):
        if known is not None:
            upper = math.floor(min(upper, known.upper * box.unit * net.scale))
            if known.competitor and known.scenario:
                offer(known.competitor, net.box(known.scenario))
        if net.summed and shop.size > TREE_OPERATIONS:
            easiest = Optimum(net, shortest)
            easiest.by_sat(clock.share(0.3), effort=5)
            upper = min(upper, ours.value(longest) - easiest.lower)
            offer(easiest.schedule, worst)
        for _ in range(20):
            start, before = competitor or schedule, lower
            for rival in neighbours(net, start, Graph.of(net, start).form(worst)):
                check()
                offer(rival, worst)
            if lower == before:
                break
        if not net.summed and lower < upper:
            check()
            found = sat.challenge(ours, box, clock, above=lower, largest=True)
            upper = int(min(upper, max(found.bound, lower)))
            if found.winner:
                offer(*found.winner)
        if lower < upper and (net.summed or shop.size <= TREE_OPERATIONS):
            from .tree import Tree

            check()
            tree = Tree(net, box, clock)
            tree.keep(schedule)
            tree.kept.require(lower)
            for rival, times in tree.rivals():
                times.low[-1] = 0
                offer(rival, times)
                tree.kept.require(lower)
                check()
            upper = lower
    scenario = net.scenario(worst) if competitor else None
    return Regret(schedule, objective, net.value(lower, box), net.value(upper, box), competitor, scenario)
