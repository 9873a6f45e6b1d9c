"""A day in a sentence."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..model.objectives import OBJECTIVES
from ..model.words import show

if TYPE_CHECKING:
    from .execution import Execution

HINDSIGHT_SECONDS = 5  # printing a day waits no longer than this for its optimum


def under_way(day: Execution) -> str:
    """What is running, what is about to, and whether the plan is proven."""
    machines = day.instance.machines
    work = [
        f"{place} runs {job}" if place in machines else f"{place} is under way"
        for place, job in day.running.items()
    ]
    for place, (job, time) in day.upcoming.items():
        work.append(
            f"{place} starts {job} at {show(time)}"
            if place in machines
            else f"{place} starts at {show(time)}"
        )
    listed = " and ".join(work) if len(work) < 3 else "; ".join(work)
    state = "is not proven optimal" if day.proven_at is None else f"was {_proof(day)}"
    return f"At time {show(day.now)}, {listed}. The plan {state}."


def ended(day: Execution) -> str:
    """What the day cost, beside what was possible with hindsight."""
    amount, best = day.instance.amount, day.hindsight(HINDSIGHT_SECONDS)
    end, worse = f"The day ended at {amount(day.now)}", "later"
    if day.objective != "makespan":
        end, worse = f"{end} with a {OBJECTIVES[day.objective].words} of {amount(day.value)}", "more"
    if not best.proven:
        loss = f"{show(day.value - best.value)} to {amount(day.value - best.lower)}"
        return f"{end}, {loss} {worse} than was possible with hindsight. The optimum is not proven."
    if day.value > best.value:
        return f"{end}, {amount(day.value - best.value)} {worse} than was possible with hindsight."
    if day.proven_at is None:
        return f"{end}. That is optimal, as only its end showed."
    return f"{end}, and was {_proof(day)}."


def _proof(day: Execution) -> str:
    return f"proven optimal at time {show(day.proven_at or 0)}"
