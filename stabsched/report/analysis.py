"""One report of all that applies to a shop, in a planner's words."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from .. import method, two_machines
from ..model.clock import Clock, timed
from ..model.errors import InputError
from ..model.exact import Exact, Extended, ratio
from ..model.instance import Instance
from ..model.late import late
from ..model.objectives import OBJECTIVES
from ..model.results import Bounded, NotOptimal, Radius, Regret, Solution
from ..model.schedule import Schedule
from ..model.sets import DominantSet, ListedSet
from ..model.vectors import compare
from ..model.words import show

T = TypeVar("T")
LISTED = 24  # operations; past this, a two-machine shop is described by its J-solution alone


@dataclass(frozen=True)
class Influence:
    """On the worst day an operation takes `time`; at its `midpoint` the loss would be `effect` less."""

    operation: str
    midpoint: Exact
    time: Exact
    effect: Exact


@dataclass(frozen=True, repr=False)
class Report:
    """What `analyze` found. Print it, or call `to_html` or `to_json`.

    `radius` is None if the schedule is not optimal at the midpoints. It and `dominant_set` are also None if
    the shop is too large for them, and `notes` then says so.
    """

    schedule: Schedule
    given: bool
    value: Exact
    optimum: Solution
    radius: Radius | None
    regret: Regret
    influences: tuple[Influence, ...]
    dominant_set: DominantSet | None
    j_solution: DominantSet | None
    notes: tuple[str, ...]

    @property
    def always_optimal(self) -> bool | None:
        """Whether the schedule is optimal in every scenario; None if that is not known."""
        return False if self.regret.lower > 0 else True if self.regret.proven else None

    def sections(self) -> dict[str, list[str]]:
        """The report's sentences under their headings."""
        shop, regret, word = self.schedule.instance, self.regret, OBJECTIVES[self.optimum.objective].words
        standing = "That is optimal." if self.value == self.optimum.lower else str(self.optimum)
        always = {True: "Yes.", False: "No.", None: "Not proven either way."}[self.always_optimal]
        worst = []
        if regret.competitor and regret.scenario:
            ours, theirs = (
                s.value(regret.scenario, regret.objective) for s in (self.schedule, regret.competitor)
            )
            worst = [
                f"On the worst day{'' if regret.proven else ' found'}, its {word} is {show(ours)} "
                f"where another schedule reaches {show(theirs)}: {regret.competitor}."
            ]
        radius = self.radius or "There is no stability radius: the schedule is not optimal at the midpoints."
        sections = {
            "The shop": [shop.summary],
            "Your schedule" if self.given else "The schedule to run": [
                *(
                    f"{m}: {', '.join(jobs[:200])}{', …' * (len(jobs) > 200)}"
                    for m, jobs in self.schedule.sequences.items()
                ),
                f"With every time at its midpoint, its {word} is {show(self.value)}. {standing}",
            ],
            "Is it optimal in every scenario?": [f"{always} {regret}", *worst],
            "The times that matter most on that day": [
                f"{item.operation} takes {show(item.time)}. At its midpoint, {show(item.midpoint)}, "
                f"that schedule's lead would be {show(item.effect)} less."
                for item in self.influences
            ],
            "How wrong may the midpoints be?": [str(radius)]
            * bool(self.radius or self.value > self.optimum.value),
            "How many schedules cover every scenario?": [
                str(s) for s in (self.dominant_set, self.j_solution) if s
            ],
            "Left out": list(self.notes),
            "What to do next": self._advice(),
        }
        return {heading: lines for heading, lines in sections.items() if lines}

    def _advice(self) -> list[str]:
        shop, regret, advice = self.schedule.instance, self.regret, []
        if self.value > self.optimum.value:
            gain = show(self.value - self.optimum.value)
            advice.append(
                f"Consider this schedule, better by {gain} at the midpoints: {self.optimum.schedule}."
            )
        if self.always_optimal:
            advice.append("Run this schedule. While the times keep within their bounds, nothing beats it.")
        elif regret.proven:
            advice.append(f"If you can accept losing up to {show(regret.upper)}, run this schedule as it is.")
        if not shop.uncertain.any():
            advice.append(
                "All the times are fixed. Give bounds, or widen them, to see what uncertainty costs."
            )
        if self.influences:
            advice.append(f"To risk less, first get a better estimate for {self.influences[0].operation}.")
        if not self.always_optimal and self.j_solution:
            advice.append(
                "Decide during the day with stabsched.Execution, which uses the times as they come in."
            )
        elif (members := self.dominant_set) and members.proven and 1 < (members.count() or 0) <= 20:
            advice.append("Or keep the dominant set, and choose with its best(p) once you know more.")
        parts = (self.optimum, self.radius, regret, self.dominant_set)
        if not all(part.proven for part in parts if part):
            advice.append(
                "Some answers are not proven. A longer time limit or narrower bounds may settle them."
            )
        return advice

    def __str__(self) -> str:
        return "\n\n".join("\n  ".join([heading, *lines]) for heading, lines in self.sections().items())

    __repr__ = __str__

    def to_dict(self) -> dict[str, Any]:
        """The report as plain data, which `to_json` prints."""
        optimum = self.optimum
        return {
            "objective": optimum.objective,
            "schedule": _plan(self.schedule),
            "value": _number(self.value),
            "exact": str(self.value),
            "proven": self.value == optimum.lower,
            "optimum": {
                "value": _number(optimum.value),
                "lower": _number(optimum.lower),
                "proven": optimum.proven,
                "schedule": _plan(optimum.schedule),
            },
            "always_optimal": self.always_optimal,
            "radius": self.radius and _figure(self.radius),
            "regret": _figure(self.regret),
            "influences": [
                {key: value if key == "operation" else _number(value) for key, value in vars(item).items()}
                for item in self.influences
            ],
            "dominant_set": self.dominant_set and _size(self.dominant_set),
            "j_solution": self.j_solution and _size(self.j_solution),
            "notes": list(self.notes),
            "advice": self._advice(),
        }

    def to_json(self) -> str:
        """The report as strict JSON, in which an infinite radius is the text ``"inf"``."""
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_html(self, title: str = "Stability report") -> str:
        """One self-contained page with charts, which needs no network and runs no script."""
        return late("page").page(self, title)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return {"text/plain": str(self), "text/html": late("page").fragment(self)}


def _number(value: Extended) -> int | float | str:
    return "inf" if value == math.inf else value if isinstance(value, int) else float(value)


def _plan(schedule: Schedule) -> dict[str, list[str]]:
    return {machine: list(jobs) for machine, jobs in schedule.sequences.items()}


def _figure(result: Bounded) -> dict[str, Any]:
    return {
        "value": _number(result.upper) if result.proven else None,
        "exact": str(result.upper) if result.proven else None,
        "lower": _number(result.lower),
        "upper": _number(result.upper),
        "proven": result.proven,
        "competitor": result.competitor and _plan(result.competitor),
        "scenario": result.scenario and np.asarray(result.scenario).tolist(),
    }


def _size(members: DominantSet) -> dict[str, Any]:
    count = members.count()
    return {
        "count": count if count and count < 10**300 else None,
        "proven": members.proven,
        "minimal": members.minimal,
    }


def _influences(regret: Regret, clock: Clock) -> tuple[Influence, ...]:
    """Put one time after another back to its midpoint, and see how much of the rival's lead goes."""
    ours, rival, worst = regret.schedule, regret.competitor, regret.scenario
    if rival is None or worst is None:
        return ()
    shop = ours.instance
    # A large shop gets few trials: first the operations that the rival moves, then those furthest out.
    moved = np.zeros(shop.size, dtype=bool)
    for own, other in zip(ours.queues, rival.queues):
        moved[own[own != other]] = True
    back = shop.midpoint - worst
    trials = np.lexsort((-np.abs(back.rough), ~moved))
    found: list[Influence] = []
    for op in trials[compare(worst, shop.midpoint)[trials] != 0][: max(3, 40_000 // shop.size)].tolist():
        if found and not clock.left():
            break
        tops, bottom = back.scaled
        p = worst + back.over(np.where(np.arange(shop.size) == op, tops, 0), bottom)
        effect = regret.lower - (ours.value(p, regret.objective) - rival.value(p, regret.objective))
        found.append(Influence(shop.operation(op), shop.midpoint[op], worst[op], ratio(effect)))
    return tuple(sorted((item for item in found if item.effect > 0), key=lambda item: -item.effect)[:5])


def analyze(
    instance: Instance, *, schedule: Any = None, objective: str | None = None, time_limit: float | None = 60
) -> Report:
    """Which schedule to run, how safe it is, what can hurt it, and what to do next.

    Parameters
    ----------
    instance : Instance
    schedule : Schedule, or what `Instance.schedule` takes, optional
        A plan to judge. By default, one that is optimal at the midpoints.
    objective : str, optional
        As for `solve`.
    time_limit : float or None
        Seconds for the whole report. Parts that it leaves unproven say so.

    Returns
    -------
    Report
        It prints as text, and has ``to_html()`` and ``to_json()``.

    Examples
    --------
    >>> report = ss.analyze(ss.load("three-jobs"))
    >>> report.value, report.always_optimal, report.dominant_set.count()
    (18, True, 1)
    """
    objective, notes = method.checked(instance, Instance).objective(objective), []
    plan = None if schedule is None else instance.schedule(schedule)
    with timed("Analysing", time_limit) as clock:

        def ask(question: Callable[..., T], subject: Any, share: float) -> T:
            limit = None if time_limit is None else share * clock.left()
            return question(subject, objective=objective, time_limit=limit)

        def attempt(name: str, question: Callable[..., T], subject: Any, share: float) -> T | None:
            try:
                return ask(question, subject, share)
            except NotOptimal:
                raise
            except InputError as error:
                notes.append(f"{name}: {error}")
                return None

        optimum = ask(method.solve, instance, 0.4)
        plan = plan or optimum.schedule
        value, radius = plan.value(None, objective), None
        if value <= optimum.value:
            optimum = replace(optimum, schedule=plan, value=value)
            try:
                radius = attempt("The stability radius", method.stability_radius, plan, 0.5)
            except NotOptimal as error:  # found only now, so the optimum was not proven
                optimum = replace(optimum, schedule=error.better, value=error.better.value(None, objective))
                if schedule is None:
                    plan, value = optimum.schedule, optimum.value
                    notes.append(
                        "The stability radius: time ran short while better schedules still turned up."
                    )
        regret = ask(method.max_regret, plan, 0.4)
        influences = _influences(regret, clock.share(0.2))

        members: DominantSet | None = None
        orders = None
        if objective == "makespan" and two_machines.obstacle(instance) is None:
            orders = method.j_solution(instance)
        if regret.value == 0:
            members = ListedSet(instance, objective, True, True, {plan: instance.midpoint})
        elif orders is None or instance.size <= LISTED:
            members = attempt("The dominant set", method.dominant_set, instance, 0.9)
        if schedule is None and regret.value != 0 and members and members.proven and members.count() == 1:
            # Among the schedules that tie at the midpoints, this one is optimal everywhere.
            plan, influences = next(iter(members)), ()
            value, regret = plan.value(None, objective), Regret(plan, objective, 0, 0, None, None)
            optimum = replace(optimum, schedule=plan, value=value, lower=value)
            radius = attempt("The stability radius", method.stability_radius, plan, 1)
    given = schedule is not None
    return Report(plan, given, value, optimum, radius, regret, influences, members, orders, tuple(notes))
