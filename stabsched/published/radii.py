"""The radius formulas: Theorem 2 of the 2004 paper, and the survey's Theorems 4, 5 and 10 as its cases."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

from ..model.errors import InputError
from ..model.exact import Extended, ratio
from ..model.inputs import ScenarioLike
from ..model.results import NotOptimal
from ..model.schedule import Schedule
from .digraphs import Digraph, Form, Problem, Times
from .limits import held, shop_of


def crossing(problem: Problem, p: Times, v: Form, u: Form) -> Extended:
    """How far from `p` the form `v` starts to exceed `u`, as it must somewhere in the box.

    Times rise where `v` counts more and fall where `u` does, each until it meets its bound. This is formula
    (4.7) for two paths, and (3.14) for two sets of representatives: the gap over the speed at which it
    closes, where each time that meets its bound drops out of both.
    """
    problem.spend()
    gap: Extended = sum((j - i) * time for i, j, time in zip(v, u, p))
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
    return Fraction(gap) / speed if gap > 0 else 0


def moved(problem: Problem, p: Times, v: Form, u: Form, distance: Extended) -> Times:
    """2004's formula (6): `p` moved by `distance` in the direction that most favours `v` over `u`."""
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
    """Theorem 2: the radius at `p`, the rival that wins first, and our form that then passes its forms.

    Rivals are taken by rising value at `p`, until they are too far behind to catch up any sooner.
    """
    problem, value = ours.problem, ours.value(p)
    # The gap between two schedules closes no faster than this: 2004, Lemma 2; survey, Lemma 8.
    speed = problem.size
    if problem.goal.summed:  # two paths to one job's end share its last operation, unless one counts as 0
        speed = sum(problem.weights) * (problem.size if problem.goal.only_if_late else problem.size - 1)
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
    p: ScenarioLike | None = None,
    *,
    objective: str | None = None,
    within_bounds: bool = False,
    among: Iterable[Schedule] | None = None,
) -> Extended:
    """The stability radius, by comparing paths with those of every rival.

    The arguments are those of `stabsched.stability_radius`. Flow time and tardiness need equal weights, as
    in the papers. With unequal ones the formula can come out too small: no one scenario need make our form
    exceed all of a rival's forms at the distance where it can exceed each.

    Examples
    --------
    >>> plan = ss.load("three-jobs").schedule({"M1": ["J3", "J1", "J2"], "M2": ["J2", "J3", "J1"]})
    >>> radius(plan), radius(plan, within_bounds=True)
    (Fraction(3, 2), inf)

    References
    ----------
    Lai, Sotskov, Sotskova and Werner (2004), Theorem 2; Sotskov and Werner (2013), Theorems 4, 5 and 10.
    """
    problem = Problem(shop_of(schedule), objective, p, within_bounds)
    if problem.goal.summed and len(set(problem.weights) - {0}) > 1:
        raise InputError(
            f"The published formula for {problem.goal.words} needs equal weights, and these differ. "
            "Use stability_radius."
        )
    rivals = problem.digraphs() if among is None else map(problem.digraph, among)
    distance, competitor, _ = nearest(problem.digraph(schedule), held(rivals, "schedules"), problem.p)
    return ratio(distance, problem.unit) if competitor else math.inf
