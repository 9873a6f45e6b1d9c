"""The radius formulas: Theorem 2 of the 2004 paper, and the survey's Theorems 4, 5 and 10 as its cases."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ..model.errors import InputError
from ..model.exact import Extended, ratio
from ..model.results import NotOptimal
from ..model.schedule import Schedule
from .digraphs import Digraph, Form, Problem, Times, held, problem_of


def crossing(problem: Problem, p: Times, v: Form, u: Form) -> Extended:
    """How far from `p` the form `v` starts to exceed `u`, as it must somewhere in the box.

    Times rise where `v` counts more and fall where `u` does, each until it meets its bound. This is formula
    (4.7) with the symmetric difference as its divisor, and (3.14) with the gap as its numerator.
    """
    problem.spend()
    gap = sum((j - i) * time for i, j, time in zip(v, u, p))
    moves = sorted(
        (b - time if i > j else time - a, abs(i - j))
        for i, j, time, a, b in zip(v, u, p, problem.lower, problem.upper)
        if i != j
    )
    speed = sum(rate for _, rate in moves)
    for room, rate in moves:
        if gap <= room * speed:
            break
        gap, speed = gap - room * rate, speed - rate
    return Fraction(gap, speed) if gap > 0 else 0


def moved(problem: Problem, p: Times, v: Form, u: Form, distance: Any) -> Times:
    """The scenario of 2004's formula (6)."""
    return [
        min(time + distance, b) if i > j else max(time - distance, a) if i < j else time
        for i, j, time, a, b in zip(v, u, p, problem.lower, problem.upper)
    ]


def rival_radius(ours: Digraph, rival: Digraph, p: Times) -> tuple[Extended, Form, Form]:
    """Formula (10), with the two forms that attain it: infinite, and with none, where Ω_sk is empty.

    The maximum is over all the rival's forms, not only over those as long as our critical one.
    """
    return min(
        (max((crossing(ours.problem, p, v, u), v, u) for u in rival.forms) for v in ours.threats(rival)),
        default=(math.inf, (), ()),
    )


def nearest(ours: Digraph, rivals: Iterable[Digraph], p: Times) -> tuple[Extended, Digraph | None, Form]:
    """Theorem 2: the radius, a competitor, and our form that it overtakes."""
    problem, value = ours.problem, ours.value(p)
    # The gap between two schedules closes no faster than this: 2004, Lemma 2; survey, Lemma 8.
    speed = sum(problem.weights) * (problem.size - 1) if problem.objective == "flow_time" else problem.size
    best: tuple[Extended, Digraph | None, Form] = (math.inf, None, ())
    for other, rival in sorted(((rival.value(p), rival) for rival in rivals), key=lambda pair: pair[0]):
        if other < value:
            raise NotOptimal.beaten(ours.schedule(), rival.schedule(), problem.scenario(p), problem.objective)
        if best[1] and best[0] * speed <= other - value:
            break
        distance, v, _ = rival_radius(ours, rival, p)
        if distance < best[0]:
            best = (distance, rival, v)
    return best


def radius(
    schedule: Schedule,
    p: Any = None,
    *,
    objective: str | None = None,
    within_bounds: bool = False,
    among: Iterable[Schedule] | None = None,
) -> Extended:
    """The stability radius, by comparing paths with those of every rival.

    The arguments are those of `stabsched.stability_radius`. Flow time needs equal weights, as in the papers.
    With unequal ones the formula can come out too small: no one scenario need make our form exceed all of a
    rival's forms at the distance where it can exceed each.

    Examples
    --------
    >>> plan = ss.load("three-jobs").schedule({"M1": ["J3", "J1", "J2"], "M2": ["J2", "J3", "J1"]})
    >>> radius(plan), radius(plan, within_bounds=True)
    (Fraction(3, 2), inf)

    References
    ----------
    Lai, Sotskov, Sotskova and Werner (2004), Theorem 2; Sotskov and Werner (2013), Theorems 4, 5 and 10.
    """
    problem = problem_of(schedule, objective, p, within_bounds)
    if problem.objective == "flow_time" and len(set(problem.weights) - {0}) > 1:
        raise InputError(
            "The published formula is exact only for equal weights, and these differ. Use stability_radius."
        )
    rivals = problem.digraphs() if among is None else map(problem.digraph, among)
    distance, competitor, _ = nearest(problem.digraph(schedule), held(rivals, "schedules"), problem.p)
    return ratio(distance, problem.unit) if competitor else math.inf
