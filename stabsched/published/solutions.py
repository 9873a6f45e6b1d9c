"""From a set of schedules that covers the box to a smaller one: EXPL, SOL, MINSOL and SOL for makespan."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

from ..model.exact import Extended
from ..model.inputs import ScenarioLike
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.vectors import Numbers
from .digraphs import Digraph, Problem, digraphs_of, undominated
from .limits import held
from .radii import moved, nearest, rival_radius

EPSILON = Fraction(1, 1000)  # MINSOL's step, as a share of the finest unit in the data


def sifted(graphs: Iterable[Digraph]) -> list[Schedule]:
    """Drop digraphs that at their best are no better than another at its worst: inequality (11).

    This is also step 10 of B&B1. That other one always stays, even where its best and worst are equal.
    """
    graphs = held(graphs, "schedules")
    safest = min(graphs, key=lambda graph: graph.at_upper)
    return [graph.schedule() for graph in graphs if graph is safest or graph.at_lower < safest.at_upper]


def expl(instance: Instance, *, objective: str | None = None) -> list[Schedule]:
    """Algorithm EXPL: enumerate every schedule, and drop those that inequality (11) rules out.

    Examples
    --------
    >>> len(expl(ss.load("three-jobs"), objective="flow_time"))
    19

    References
    ----------
    Lai, Sotskov, Sotskova and Werner (2004), section 4.
    """

    def hopeful() -> Iterable[Digraph]:
        bound: Extended = math.inf
        for graph in Problem(instance, objective).digraphs():
            if graph.at_lower < bound:
                bound = min(bound, graph.at_upper)
                yield graph

    return sifted(hopeful())


def sol(
    schedules: Iterable[Schedule], p: ScenarioLike | None = None, *, objective: str | None = None
) -> list[Schedule]:
    """Algorithm SOL: the best schedule at `p`, then those that it does not dominate.

    The paper finds that schedule's radius on the way. The set does not depend on it; `radius` gives it.

    Examples
    --------
    >>> len(sol(expl(ss.load("three-jobs"), objective="flow_time"), objective="flow_time"))
    6

    References
    ----------
    Lai, Sotskov, Sotskova and Werner (2004), section 4.
    """
    best, *others = digraphs_of(schedules, objective, p)
    return [best.schedule()] + [other.schedule() for other in others if not best.dominates(other)]


def minsol_star(
    schedules: Iterable[Schedule], p: ScenarioLike | None = None, *, objective: str | None = None
) -> list[Schedule]:
    """Algorithm MINSOL*: repeat SOL until no schedule dominates another.

    Examples
    --------
    >>> len(minsol_star(expl(ss.load("three-jobs"))))
    1
    """
    return [
        graph.schedule() for graph in undominated(digraphs_of(schedules, objective, p), Digraph.dominates)
    ]


def minsol(
    schedules: Iterable[Schedule], p: ScenarioLike | None = None, *, objective: str | None = None
) -> dict[Schedule, Numbers | None]:
    """Algorithm MINSOL: after MINSOL*, look for a witness just past each point where two schedules cross.

    Returns
    -------
    dict
        Each schedule with a scenario in which it beats all the others, or None where the ε test finds none.
        The paper deletes those, but our test takes every step from `p` and can miss a needed schedule, so
        they stay. The set covers what `schedules` covered, and is minimal if no value is None (Theorem 1).

    Examples
    --------
    >>> shop = ss.Instance.single_machine([1, 2], [3, 4])
    >>> for plan, witness in minsol(expl(shop)).items():
    ...     print(plan, witness)
    J1, J2 (2, 3)
    J2, J1 (2.5005, 2.4995)

    References
    ----------
    Lai, Sotskov, Sotskova and Werner (2004), section 4.
    """
    graphs = undominated(digraphs_of(schedules, objective, p), Digraph.dominates)
    problem = graphs[0].problem

    def witness(member: Digraph) -> Numbers | None:
        others = [graph for graph in graphs if graph is not member]
        if all(member.at_p < other.at_p for other in others):
            return problem.scenario(problem.p)
        for other in others:
            distance, v, u = rival_radius(other, member, problem.p)
            times = moved(problem, problem.p, v, u, distance + EPSILON)
            value = member.value(times)
            if all(value < graph.value(times) for graph in others):
                return problem.scenario(times)
        return None

    return {graph.schedule(): witness(graph) for graph in graphs}


def sol_makespan_1(schedules: Iterable[Schedule], p: ScenarioLike | None = None) -> list[Schedule]:
    """Algorithm SOL C_max (1): walk from each schedule to its competitor, until a radius is infinite.

    The result covers what `schedules` covered, but need not be minimal.

    Examples
    --------
    >>> len(sol_makespan_1(expl(ss.Instance.flow_shop([[1, 4], [2, 4]], [[3, 4], [3, 4]]))))
    2

    References
    ----------
    Sotskov and Werner (2013), section 4.3.
    """
    ours, *rivals = digraphs_of(schedules, "makespan", p)
    problem, times, found = ours.problem, ours.problem.p, [ours]
    while True:
        distance, competitor, path = nearest(found[-1], rivals, times)  # steps 5 and 7
        if competitor is None:
            return [graph.schedule() for graph in found]
        # Step 8: our path rises and all else falls, which serves against all the competitor's paths.
        times = moved(problem, times, path, tuple(1 - count for count in path), distance)
        rivals.remove(competitor)
        found.append(competitor)


def sol_makespan_2(schedules: Iterable[Schedule], p: ScenarioLike | None = None) -> list[Schedule]:
    """Algorithm SOL C_max (2): the best schedule at `p`, then its competitors as the ball around `p` grows.

    It takes the one scan of Remark 4. The result covers what `schedules` covered, but need not be minimal.

    Examples
    --------
    >>> len(sol_makespan_2(expl(ss.Instance.flow_shop([[1, 4], [2, 4]], [[3, 4], [3, 4]]))))
    2

    References
    ----------
    Sotskov and Werner (2013), section 4.3.
    """
    best, *others = digraphs_of(schedules, "makespan", p)
    distance = {other: rival_radius(best, other, best.problem.p)[0] for other in others}
    competitors = sorted((other for other in others if distance[other] < math.inf), key=distance.__getitem__)
    return [graph.schedule() for graph in (best, *competitors)]
