"""Which engine answers: the one- or two-machine method where it applies, and the general search otherwise.

The arguments here are checked already. The general engine is imported on demand, because it loads the
solvers.
"""

from __future__ import annotations

from collections.abc import Iterable

from . import single_machine, two_machines
from .model.clock import Clock
from .model.instance import Instance
from .model.results import Radius, Regret, Solution
from .model.schedule import Schedule
from .model.vectors import Numbers


def by_smith(shop: Instance, objective: str) -> bool:
    """Whether Smith's rule solves every scenario."""
    return objective == "flow_time" and single_machine.obstacle(shop) is None


def by_johnson(shop: Instance, objective: str) -> bool:
    """Whether Johnson's or Jackson's rule solves every scenario."""
    return objective == "makespan" and two_machines.obstacle(shop) is None


def solve(shop: Instance, p: Numbers, objective: str, clock: Clock) -> Solution:
    """What `stabsched.solve` returns."""
    if by_smith(shop, objective):
        schedule = single_machine.smith(shop, p)
    elif by_johnson(shop, objective):
        schedule = two_machines.jackson(shop, p)
    else:
        from . import general

        return general.solve(shop, p, objective, clock)
    value = schedule.value(p, objective)
    return Solution(schedule, p, objective, value, value)


def stability_radius(
    schedule: Schedule,
    p: Numbers,
    objective: str,
    within_bounds: bool,
    clock: Clock,
    among: Iterable[Schedule] | None = None,
) -> Radius:
    """What `stabsched.stability_radius` returns."""
    shop = schedule.instance
    if among is None and by_smith(shop, objective):
        return single_machine.stability_radius(schedule, p, within_bounds)
    from . import general

    shortcut = None
    if among is None and by_johnson(shop, objective) and two_machines.is_jackson(schedule):
        shortcut = two_machines.max_regret
    return general.stability_radius(schedule, p, objective, within_bounds, among, clock, shortcut)


def max_regret(schedule: Schedule, objective: str, clock: Clock, known: Regret | None = None) -> Regret:
    """What `stabsched.max_regret` returns. `known` holds true bounds for the general search to start from."""

    def search(part: Schedule, bounds: Regret | None) -> Regret:
        from . import general

        return general.max_regret(part, objective, clock, bounds)

    if by_smith(schedule.instance, objective):
        return single_machine.max_regret(schedule, clock, search)
    if by_johnson(schedule.instance, objective) and two_machines.is_jackson(schedule):
        return two_machines.max_regret(schedule)
    return search(schedule, known)
