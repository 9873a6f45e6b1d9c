"""Which uncertain times matter: on the day of worst regret, and once they are known."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..model.clock import Clock
from ..model.exact import Array, Exact, ratio
from ..model.objectives import OBJECTIVES
from ..model.results import Regret
from ..model.schedule import Schedule
from ..model.vectors import Numbers, compare
from .findings import Estimate, Influence

TRIAL_WORK = 40_000  # trials times operations: up to 200 operations, every time gets a trial
FEWEST_TRIALS = 5
MOST_OPERATIONS_FOR_TRIALS = 40_000  # past this a trial takes about a second, and one time hardly matters
INFLUENCES_SHOWN = 5
ESTIMATES_SHOWN = 3


def leads_left(regret: Regret, clock: Clock) -> dict[int, Exact]:
    """For each operation tried, the rival's lead on the worst day with that one time back at its midpoint.

    A large shop gets few trials, the likeliest first.
    """
    ours, rival, worst = regret.schedule, regret.competitor, regret.scenario
    if rival is None or worst is None or len(worst) > MOST_OPERATIONS_FOR_TRIALS:
        return {}
    shop, leads = ours.instance, dict[int, Exact]()
    distance = np.abs(worst.rough - shop.midpoint.rough)
    trials = np.lexsort((-distance, ~_set_apart(ours, rival, worst, regret.objective)))
    trials = trials[shop.uncertain[trials]]
    for op in trials[: max(FEWEST_TRIALS, TRIAL_WORK // shop.size)].tolist():
        if leads and not clock.left():
            break
        p = _with_one_from(worst, shop.midpoint, op)
        leads[op] = ratio(ours.value(p, regret.objective) - rival.value(p, regret.objective))
    return leads


def influences(regret: Regret, leads: dict[int, Exact]) -> tuple[Influence, ...]:
    """The times whose return to the midpoint takes most from the rival's lead, given `leads_left`."""
    shop, worst = regret.schedule.instance, regret.scenario
    if worst is None:
        return ()
    ranked = sorted((lead, op) for op, lead in leads.items() if lead < regret.lower)
    return tuple(
        Influence(shop.operation(op), shop.midpoint[op], worst[op], ratio(regret.lower - lead))
        for lead, op in ranked[:INFLUENCES_SHOWN]
    )


def best_estimates(
    regret: Regret, leads: dict[int, Exact], max_regret: Callable[[Schedule], Regret], clock: Clock
) -> tuple[tuple[Estimate, ...], bool]:
    """The times that leave the schedule the least regret once known, and whether that ranking is proven.

    Each time in turn is fixed at its midpoint, and the same schedule is judged again. The old rival can still
    lead by ``leads[op]``, so that is a lower bound on the regret left. Times are tried in the order of that
    bound, until it shows that none of the rest can enter the ranking.

    Parameters
    ----------
    regret : Regret
        The schedule's maximum regret. Unless it is proven, no fall in it can be shown, and nothing is tried.
    leads : dict
        From `leads_left`.
    max_regret : callable
        Judges a schedule within the time on the `clock`.
    """
    if not regret.proven or regret.upper == 0:
        return (), regret.proven
    shop = regret.schedule.instance
    proven = len(leads) == shop.uncertain.sum()
    ranking: list[tuple[Exact, int, bool]] = []  # the regret left, the operation, and whether that is exact
    for bound, op in sorted((lead, op) for op, lead in leads.items() if lead < regret.lower):
        if len(ranking) == ESTIMATES_SHOWN and (bound, op) > ranking[-1][:2]:
            break
        if not clock.left():
            proven = False
            break
        lower, upper = (_with_one_from(side, shop.midpoint, op) for side in (shop.lower, shop.upper))
        left = max_regret(regret.schedule.on(shop.with_bounds(lower, upper)))
        proven = proven and left.proven
        if left.upper < regret.lower:
            ranking = sorted([*ranking, (ratio(left.upper), op, left.proven)])[:ESTIMATES_SHOWN]
    estimates = tuple(
        Estimate(shop.operation(op), shop.lower[op], shop.upper[op], regret_left, exact)
        for regret_left, op, exact in ranking
    )
    return estimates, bool(proven)


def _set_apart(ours: Schedule, rival: Schedule, p: Numbers, objective: str) -> Array:
    """For each operation, whether its time is likely to count differently in the two schedules."""
    apart = np.zeros(ours.instance.size, dtype=bool)
    if OBJECTIVES[objective].summed:
        for own, other in zip(ours.queues, rival.queues):
            apart[own[own != other]] = True
    else:
        apart[list(set(ours.critical_path(p, objective)) ^ set(rival.critical_path(p, objective)))] = True
    return apart & (compare(p, ours.instance.midpoint) != 0)


def _with_one_from(times: Numbers, source: Numbers, op: int) -> Numbers:
    """The `times`, but with the time of one operation taken from `source`."""
    steps, bottom = (source - times).scaled
    return times + Numbers.over(np.where(np.arange(len(times)) == op, steps, 0), bottom)
