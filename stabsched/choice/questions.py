"""From an optimal schedule to an answer: the cases that need no search, and the answer when time runs out."""

from __future__ import annotations

import math
from contextlib import suppress

from .. import engines, single_machine
from ..model.clock import Clock, OutOfTime
from ..model.instance import Instance
from ..model.results import LeastRegret, MostStable, NotOptimal, Regret
from ..model.schedule import Schedule
from ..model.vectors import Numbers

SOLVE_SHARE = 0.5  # of the time, at most, for the schedule to start from
FIRST_VERDICT_SHARE = 0.3  # likewise, for its regret where the search need not wait for that
SEARCH_SHARE = 0.75  # likewise, for the search; if that ends unproven, the rest tightens the bounds
COMPILE_SHARE = 0.7  # likewise, for the compiler; if it needs more, the rest judges the first schedule
LONGEST_SEARCH = 5000  # operations; a larger shop keeps the schedule that it starts from


def can_search(shop: Instance, clock: Clock) -> bool:
    """Whether the shop is small enough for the local search, and that is compiled with time to spare."""
    if shop.size > LONGEST_SEARCH or not clock.left():
        return False
    from .search import loops

    try:
        loops.wait(clock.share(COMPILE_SHARE))
    except OutOfTime:
        return False
    return clock.left() > 0


def quick_verdict(schedule: Schedule, objective: str, clock: Clock) -> Regret | None:
    """The schedule's regret on one or two machines, where it may well spare the search; otherwise None."""
    shop = schedule.instance
    if engines.by_smith(shop, objective) or engines.by_johnson(shop, objective):
        return engines.max_regret(schedule, objective, clock.share(FIRST_VERDICT_SHARE))
    return None


def least_regret(shop: Instance, optimal_at: Numbers | None, objective: str, clock: Clock) -> LeastRegret:
    """What `stabsched.least_regret` returns."""
    start = engines.solve(shop, shop.scenario(optimal_at), objective, clock.share(SOLVE_SHARE))
    optimal = optimal_at is None or start.proven
    if engines.by_smith(shop, objective) and (
        order := single_machine.SafeOrders.of(shop, optimal_at).only_order
    ):
        regret = engines.max_regret(order, objective, clock)
        return LeastRegret.of(regret, regret.lower, optimal_at, optimal)

    verdict = quick_verdict(start.schedule, objective, clock)
    if (verdict and verdict.upper == 0) or not can_search(shop, clock):
        verdict = verdict or engines.max_regret(start.schedule, objective, clock)
        return LeastRegret.of(verdict, 0, optimal_at, optimal)
    from .regret import LeastRegretSearch

    search = LeastRegretSearch(start.schedule, objective, optimal_at, verdict)
    with suppress(OutOfTime):
        search.run(clock)
    if best := search.best:
        verdict = search.estimate(best.schedule)
    else:
        verdict = engines.max_regret(start.schedule, objective, clock, search.estimate(start.schedule))
    return LeastRegret.of(verdict, search.lower, optimal_at, optimal)


def most_stable(shop: Instance, p: Numbers, objective: str, within_bounds: bool, clock: Clock) -> MostStable:
    """What `stabsched.most_stable` returns."""
    if engines.by_smith(shop, objective):
        order = (
            single_machine.SafeOrders.of(shop, p).order if within_bounds else single_machine.smith(shop, p)
        )
        radius = engines.stability_radius(order, p, objective, within_bounds, clock)
        return MostStable.of(radius, radius.upper)

    schedule = engines.solve(shop, p, objective, clock.share(SOLVE_SHARE)).schedule
    while True:
        try:
            radius = engines.stability_radius(schedule, p, objective, within_bounds, clock)
            break
        except NotOptimal as error:  # the solver had run out of time
            schedule = error.better
    if not radius.proven or radius.lower == math.inf or not can_search(shop, clock):
        return MostStable.of(radius, math.inf)
    from .stability import StabilitySearch

    search = StabilitySearch(radius)
    try:
        search.run(clock.share(SEARCH_SHARE))
    except OutOfTime:
        with suppress(OutOfTime):
            search.narrow(clock)
    return MostStable.of(search.best, search.upper)
