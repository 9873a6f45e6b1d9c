"""The top of the report: how the shop was read, the verdict, and what to do next."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ..choice.questions import LONGEST_SEARCH
from ..model.differences import changes
from ..model.exact import Array
from ..model.objectives import OBJECTIVES
from ..model.results import Regret
from ..model.vectors import Numbers, compare
from ..model.words import show, some
from .document import Table
from .findings import Findings, Range
from .phrases import aim, largest_loss, loss

MOST_MEMBERS_TO_KEEP = 20  # a larger dominant set is no practical advice
SMALLEST_GAIN_ADVISED = Fraction(1, 20)  # of the largest loss
MOST_CHANGES_NAMED = 2
LONGEST_ORDER_QUOTED = 100  # in letters


def preamble(found: Findings) -> list[str]:
    """What the reader should check before trusting the verdict, but for the warnings."""
    lines = [] if found.reading is None else [found.reading]
    if found.widened:
        lines.append(f"All bounds were widened by {show(found.widened * 100)}%.")
    return lines


def headline(found: Findings) -> str:
    """The verdict in one sentence."""
    regret, action = found.regret, "Keep your schedule" if found.given else "Run the schedule below"
    if found.should_change:
        return _against_the_given(found)
    if not found.instance.uncertain.any():
        if found.always_optimal:
            return f"{action}: it has the best possible {aim(found)}."
        return f"{action}: its {aim(found)} is within {loss(found, regret.upper)} of the best possible."
    if found.always_optimal:
        return f"{action}: it is optimal in every scenario."
    return (
        f"{action}: however the times turn out, it loses at most {loss(found, regret.upper)} "
        "against the best schedule for those times."
    )


def _against_the_given(found: Findings) -> str:
    own, other, price = found.regret, found.recommended, found.price(found.schedule)
    if not found.instance.uncertain.any():
        return (
            f"Change your schedule: the recommended one has a {aim(found)} that is {loss(found, price)} less."
        )
    if _cautious(found):
        return (
            f"Your schedule is a cautious choice: it gives up {loss(found, price)} at the midpoints, but can "
            f"lose at most {loss(found, own.upper)}, where the recommended one can lose "
            f"{loss(found, other.lower)}."
        )
    promise = f"loses at most {loss(found, other.upper)}" if other.upper else "is optimal in every scenario"
    if other.upper < own.lower:
        risk = f"can lose {loss(found, own.lower)}"
    elif price:
        return f"Change your schedule: the recommended one is {loss(found, price)} better at the midpoints."
    else:
        risk = f"may lose up to {loss(found, own.upper)}"
    return (
        f"Change your schedule: it {risk} against the best schedule for the day, "
        f"while the recommended one {promise}."
    )


def _cautious(found: Findings) -> bool:
    """Whether the user's schedule, though worse at the midpoints, has less regret than the recommended."""
    return found.regret.upper < found.recommended.lower


def verdict(found: Findings) -> list[str | Table]:
    """The headline, and the few figures behind it."""
    shop, rule = found.instance, OBJECTIVES[found.objective]
    comparing = found.should_change or found.safer is not None
    blocks: list[str | Table] = [headline(found), _at_the_midpoints(found)]
    if shop.uncertain.any():
        if (rule.summed or rule.uses_due) and not comparing:  # a comparison has this range in its table
            blocks.append(f"The {aim(found)} lies {_between(found, found.value_range)}.")
        blocks.append(f"The last job ends {_between(found, found.finish)}.")
    blocks += _late_jobs(found)
    return [*blocks, _comparison(found)] if comparing else blocks


def _at_the_midpoints(found: Findings) -> str:
    shop, optimum, price = found.instance, found.optimum, found.price(found.schedule)
    whose = f"your {aim(found)}" if found.given else f"the {aim(found)}"
    start = f"With every time at its midpoint, {whose}" if shop.uncertain.any() else whose.capitalize()
    start += f" is {shop.amount(found.value)}"
    if optimum.proven:
        standing = f"{loss(found, price)} above the optimum" if price else "optimal"
        return f"{start}, which is {standing}."
    standing = f"{loss(found, price)} above the best found" if price else "the best found"
    return f"{start}, which is {standing}. Not proven: the optimum is at least {shop.amount(optimum.lower)}."


def _between(found: Findings, figure: Range) -> str:
    amount = found.instance.amount
    return f"between {amount(figure.low)}, with all times low, and {amount(figure.high)}, with all high"


def _late(found: Findings, p: Numbers) -> Array:
    """For each job, whether it ends after its due date in this scenario."""
    shop = found.instance
    if shop.due is None:
        return np.zeros(len(shop.weights), dtype=bool)
    return compare(found.schedule.times(p)[1].take(shop.first[1:] - 1), shop.due) > 0


def _late_jobs(found: Findings) -> list[str]:
    shop = found.instance
    if shop.due is None:
        return []
    always, ever = _late(found, shop.lower), _late(found, shop.upper)
    if not ever.any():
        return ["Every job meets its due date, whatever the times."]
    groups = {"Sure to be late": always, "Late if times run long": ever & ~always}
    names = {label: [job for job, late in zip(shop.jobs, which) if late] for label, which in groups.items()}
    return [" ".join(f"{label}: {_jobs(jobs)}." for label, jobs in names.items() if jobs)]


def _jobs(names: list[str], most: int = 8) -> str:
    return some(names) if len(names) <= most else f"{some(names[:most])} and {len(names) - most:,} more"


def _comparison(found: Findings) -> Table:
    schedules: dict[str, Regret] = {"Yours": found.regret} if found.given else {}
    if found.should_change or not found.given:
        schedules["Recommended"] = found.recommended
    if found.safer:
        schedules["Safer"] = found.safer
    rows = []
    for name, regret in schedules.items():
        judged = regret.schedule is found.schedule
        values = found.value_range if judged else Range.of(regret.schedule, found.objective)
        rows.append([name, *map(found.instance.amount, values), largest_loss(found, regret)])
    if not found.instance.uncertain.any():
        return Table(["Schedule", aim(found).capitalize()], [row[:2] for row in rows])
    return Table([aim(found).capitalize(), "All low", "Midpoints", "All high", "Largest loss"], rows)


def worth_estimating(found: Findings) -> bool:
    """Whether the best estimate takes enough off the largest loss to be advised."""
    return any(
        item.regret_left <= (1 - SMALLEST_GAIN_ADVISED) * found.regret.upper for item in found.estimates
    )


def worth_keeping(found: Findings) -> bool:
    """Whether the dominant set is small enough to keep at hand, and promises more than one schedule."""
    count = None if found.dominant_set is None else found.dominant_set.count()
    return found.set_promises_more and 1 < (count or 0) <= MOST_MEMBERS_TO_KEEP


def advice(found: Findings) -> list[str]:
    """What to do next, the most useful first."""
    lines = _which_to_run(found)
    if not found.instance.uncertain.any():
        lines.append("All the times are fixed. Give bounds, or widen them, to see what uncertainty costs.")
    if worth_estimating(found) and not found.should_change:
        best = found.estimates[0]
        lines.append(
            f"To risk less, first get a better estimate for {best.operation}: "
            f"that can bring the largest loss down to {loss(found, best.regret_left)}."
        )
    if not OBJECTIVES[found.objective].uses_due and _late(found, found.instance.upper).any():
        lines.append(f"The {aim(found)} ignores due dates. To plan for them, choose the objective tardiness.")
    members = found.dominant_set
    if members is not None and worth_keeping(found):
        promise = f"always loses at most {loss(found, members.gap)}" if members.gap else "is always optimal"
        lines.append(
            f"If the times become known before work starts, choose then: one of {members.count()} schedules "
            f"{promise}."
        )
    elif found.j_solution is not None and found.recommended.upper > 0:
        lines.append("Review the order as jobs finish: the times that come in often settle the rest.")
    parts = found.optimum, found.radius, found.regret, found.recommended, members
    if not (all(part.proven for part in parts if part is not None) and found.recommendation_proven):
        remedy = "A longer time limit or narrower bounds may settle them."
        if found.instance.size > LONGEST_SEARCH:
            remedy = "In a shop this large, a longer time limit may not settle them."
        lines.append(f"Some answers are not proven. {remedy}")
    return lines


def _which_to_run(found: Findings) -> list[str]:
    lines, regret, price = [], found.regret, found.price(found.schedule)
    if found.should_change:
        gain = f"better by {loss(found, price)}" if price else "safer, and as good"
        lines.append(f"Consider this schedule, {gain} at the midpoints: {_in_brief(found)}.")
    elif found.always_optimal and found.instance.uncertain.any():
        lines.append("Run this schedule. While the times keep within their bounds, nothing beats it.")
    elif found.always_optimal:
        lines.append("Run this schedule. With these times, nothing beats it.")
    else:
        lines.append(
            f"If you can accept losing up to {loss(found, regret.upper)}, run this schedule as it is."
        )
    if found.safer:
        lines.append(
            f"To limit the loss further, run the safer schedule: it costs "
            f"{loss(found, found.price(found.safer.schedule))} at the midpoints, "
            f"and loses at most {loss(found, found.safer.upper)} "
            f"in place of {loss(found, min(regret.upper, found.recommended.upper))}."
        )
    return lines


def _in_brief(found: Findings) -> str:
    """The recommended schedule in a few words."""
    plan = found.recommended.schedule
    moves = changes(found.schedule, plan)
    if len(moves) <= MOST_CHANGES_NAMED:
        return f"yours, but with {'; '.join(moves)}"
    return str(plan) if len(str(plan)) <= LONGEST_ORDER_QUOTED else "the recommended one"
