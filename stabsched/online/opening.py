"""How a day opens: which policy runs it, and from which plan."""

from __future__ import annotations

from .. import method, two_machines
from ..model.instance import Instance
from ..model.objectives import OBJECTIVES
from ..model.schedule import Schedule
from .dispatcher import Dispatcher
from .johnson import JohnsonPolicy
from .record import Record
from .sampling import SamplingPolicy, load_searches

FIRST_PLAN_DECISIONS = 10  # choosing the first plan may take as long as this many decisions


def open_day(shop: Instance, objective: str, plan: Schedule | None, time_limit: float | None) -> Dispatcher:
    """A day at time 0, with its first operations started."""
    record, never_loses, cut_short = Record(shop), False, False
    if plan is None and objective == "makespan" and two_machines.obstacle(shop) is None:
        day = Dispatcher(record, JohnsonPolicy(record), objective, time_limit)
        day.note("plan", "The plan is the order that is optimal at the midpoints.")
        day.decide()
        return day
    origin = "The plan is the one that was given."
    if plan is None:
        if time_limit != 0:
            load_searches()  # or else the compiler would use up the limit, and the plan would be another
        limit = None if time_limit is None else FIRST_PLAN_DECISIONS * time_limit
        found = method.least_regret(shop, optimal_at=shop.midpoint, objective=objective, time_limit=limit)
        plan, never_loses = found.schedule, found.upper == 0
        words = OBJECTIVES[objective].words
        origin = f"The plan has the least maximum regret of those with the best {words} at the midpoints."
        if cut_short := limit is not None and not found.proven:
            origin = (
                f"The plan is the best found in {limit:g} s, by {words} at the midpoints and then by regret."
            )
    # Nothing is known yet that the plan's maker did not know, so the first decision only seeks a proof.
    replan = None if never_loses else False
    policy = SamplingPolicy(record, objective, plan.dispatch.tolist(), time_limit, replan)
    day = Dispatcher(record, policy, objective, time_limit)
    day.note("plan", origin)
    day.cut_short += cut_short
    if never_loses:
        day.accept("No schedule does better in any scenario: the maximum regret is 0.")
    day.decide()
    return day
