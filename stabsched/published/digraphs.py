"""Mixed graphs, their digraphs, and dominant paths: section 2 of the 2004 paper, and survey 3.1 and 4.2.

A *form* counts how often each operation lies on a path, or on a set of representatives (one path to each
job's end). Its last entry is a constant, for release and due dates; the matching time is always 1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice, pairwise, permutations, product
from typing import Any, TypeVar

import numpy as np

from ..model.errors import InputError
from ..model.exact import ratio
from ..model.instance import Instance
from ..model.schedule import Schedule, route_arcs
from ..model.vectors import Numbers, common

T = TypeVar("T")
Form = tuple[int, ...]
Times = Sequence[Any]  # in the problem's own unit, and ending in 1

MOST_OPERATIONS = 60
MOST_ORDERS = 2_000_000  # combinations of machine orders that an enumeration tries
MOST_KEPT = 200_000  # digraphs, or forms of one digraph, that are held at once
MOST_STEPS = 3 * 10**9  # operations visited in one call; how many are needed shows only on the way


def refuse(why: str) -> InputError:
    return InputError(
        f"The published algorithms cannot finish this shop: {why}. "
        "Use dominant_set or stability_radius, which do not enumerate."
    )


def held(items: Iterable[T], what: str) -> list[T]:
    """`items` as a list, unless they are too many."""
    kept = list(islice(items, MOST_KEPT + 1))
    if len(kept) > MOST_KEPT:
        raise refuse(f"they would hold over {MOST_KEPT:,} {what}")
    return kept


def undominated(items: Iterable[T], dominates: Callable[[T, T], bool]) -> list[T]:
    """The items that no other dominates. Of those that dominate each other, the first stays."""
    kept: list[T] = []
    for item in items:
        if not any(dominates(other, item) for other in kept):
            kept = [other for other in kept if not dominates(item, other)] + [item]
    return kept


class Problem:
    """A mixed graph, an objective, the box of scenarios and one scenario `p`, all in whole numbers."""

    def __init__(
        self, shop: Instance, objective: str | None = None, p: Any = None, within_bounds: bool = True
    ) -> None:
        if not isinstance(shop, Instance):
            raise InputError(f"Expected Instance, not {type(shop).__name__}. Get one from read or load.")
        if shop.size > MOST_OPERATIONS:
            raise refuse(f"it has {shop.size:,} operations, and they take {MOST_OPERATIONS}")
        self.shop, self.objective, self.size, self.steps = shop, shop.objective(objective), shop.size, 0
        p = shop.inside(p) if within_bounds else shop.scenario(p)
        due = shop.due if self.objective == "max_lateness" and shop.due else shop.release * 0
        (lower, upper, times, release, dates), self.unit = common(
            shop.lower, shop.upper, p, shop.release, due
        )
        self.lower: Times = [*lower, 1] if within_bounds else [0] * self.size + [1]
        self.upper: Times = [*upper, 1] if within_bounds else [math.inf] * self.size + [1]
        self.p: Times = [*times, 1]
        self.release, self.due = release[shop.job_of].tolist(), dates.tolist()
        self.weights = shop.weights.scaled[0].tolist()
        self.first, self.last = shop.first[:-1].tolist(), (shop.first[1:] - 1).tolist()
        self.arcs = route_arcs(shop)
        self.machines = [np.flatnonzero(shop.machine_of == m).tolist() for m in range(len(shop.machines))]

    def spend(self, passes: int = 1) -> None:
        """Count passes over the operations."""
        self.steps += passes * self.size
        if self.steps > MOST_STEPS:
            raise refuse(f"they gave up after {MOST_STEPS:,} steps")

    def lead(self, v: Form, u: Form) -> Any:
        """The most by which the form `v` exceeds `u` in the box."""
        self.spend()
        return sum(
            (i - j) * (b if i > j else a) for i, j, a, b in zip(v, u, self.lower, self.upper) if i != j
        )

    def dominates(self, u: Form, v: Form) -> bool:
        """Whether `u` is never shorter than `v`: 2004, inequality (1); survey, Lemma 5."""
        return self.lead(v, u) <= 0

    def scenario(self, times: Times) -> Numbers:
        """`times` in the shop's own unit."""
        return Numbers.of([ratio(time, self.unit) for time in times[:-1]])

    def orient(self, arcs: Iterable[tuple[int, int]]) -> Digraph | None:
        """The digraph of the routes and these arcs, or None if it has a circuit."""
        self.spend()
        arcs = tuple(arcs)
        after: list[list[int]] = [[] for _ in range(self.size)]
        waiting = [0] * self.size
        for tail, head in chain(self.arcs, arcs):
            after[tail].append(head)
            waiting[head] += 1
        order = [op for op in range(self.size) if not waiting[op]]
        for op in order:
            for head in after[op]:
                waiting[head] -= 1
                if not waiting[head]:
                    order.append(head)
        return Digraph(self, arcs, after, order) if len(order) == self.size else None

    def digraph(self, schedule: Any) -> Digraph:
        """A schedule's digraph."""
        graph = self.orient(Schedule.named(self.shop, schedule).arcs)
        assert graph is not None
        return graph

    def digraphs(self) -> Iterator[Digraph]:
        """Every schedule: each combination of machine orders that has no circuit."""
        if math.prod(math.factorial(len(ops)) for ops in self.machines) > MOST_ORDERS:
            raise refuse(f"its machine orders combine in over {MOST_ORDERS:,} ways")
        queues = product(*map(permutations, self.machines))
        return filter(None, (self.orient(chain.from_iterable(map(pairwise, queue))) for queue in queues))


class Digraph:
    """A mixed graph with some or all of its edges oriented, and the others left out."""

    def __init__(
        self, problem: Problem, arcs: tuple[tuple[int, int], ...], after: list[list[int]], order: list[int]
    ) -> None:
        self.problem, self.arcs, self.after, self.order = problem, arcs, after, order

    def starts(self, times: Times) -> list[Any]:
        """Earliest starts, by the critical path method."""
        self.problem.spend()
        start = list(self.problem.release)
        for op in self.order:
            for head in self.after[op]:
                start[head] = max(start[head], start[op] + times[op])
        return start

    def value(self, times: Times) -> Any:
        """The objective."""
        problem, start = self.problem, self.starts(times)
        ends = [start[op] + times[op] for op in problem.last]
        if problem.objective == "flow_time":
            return sum(weight * end for weight, end in zip(problem.weights, ends))
        return max(end - due for end, due in zip(ends, problem.due))

    @cached_property
    def at_lower(self) -> Any:
        return self.value(self.problem.lower)

    @cached_property
    def at_p(self) -> Any:
        return self.value(self.problem.p)

    @cached_property
    def at_upper(self) -> Any:
        return self.value(self.problem.upper)

    @cached_property
    def paths(self) -> list[list[Form]]:
        """For each job, the dominant paths to its end. A dominated path stays so however it is extended."""
        problem = self.problem
        into: list[list[Form]] = [[] for _ in self.order]
        for op in problem.first:
            into[op].append((0,) * problem.size + (problem.release[op],))
        for op in self.order:
            kept = undominated(into[op], problem.dominates)
            into[op] = [(*path[:op], 1, *path[op + 1 :]) for path in kept]
            for head in self.after[op]:
                into[head] += into[op]
        return [into[op] for op in problem.last]

    @cached_property
    def forms(self) -> list[Form]:
        """The objective is the largest of these: dominant paths, or their sets of representatives."""
        problem = self.problem
        if problem.objective != "flow_time":
            late = ((*path[:-1], path[-1] - due) for job, due in zip(self.paths, problem.due) for path in job)
            return undominated(late, problem.dominates)
        forms = [(0,) * (problem.size + 1)]
        for job, weight in zip(self.paths, problem.weights):
            sums = (tuple(i + weight * j for i, j in zip(form, path)) for form in forms for path in job)
            forms = list(dict.fromkeys(held(sums, "sets of representatives")))
        return forms

    def threats(self, rival: Digraph) -> Iterator[Form]:
        """Ω_sk: our forms that can exceed *every* form of the rival. The paper prints "there exists"."""
        return (v for v in self.forms if not any(self.problem.dominates(u, v) for u in rival.forms))

    def dominates(self, rival: Digraph) -> bool:
        """Whether this digraph is never worse in the box: Lemma 1 where that decides, and otherwise Ω_sk."""
        if self.at_upper <= rival.at_lower:
            return True
        if self.at_lower > rival.at_lower or self.at_upper > rival.at_upper:
            return False
        return not any(self.threats(rival))

    def schedule(self) -> Schedule:
        """The schedule of a digraph whose edges are all oriented."""
        return Schedule(self.problem.shop, np.array(self.order))


def given(schedules: Any, objective: str | None, p: Any) -> list[Digraph]:
    """The digraphs of these schedules, by rising value at `p`."""
    schedules = held(schedules, "schedules") if isinstance(schedules, Iterable) else []
    if not schedules or not all(isinstance(schedule, Schedule) for schedule in schedules):
        raise InputError("Give one or more schedules of one shop, such as the result of expl.")
    problem = Problem(schedules[0].instance, objective, p)
    return sorted(map(problem.digraph, dict.fromkeys(schedules)), key=lambda graph: graph.at_p)


def schedules(instance: Instance) -> list[Schedule]:
    """Every semiactive schedule, by explicit enumeration (survey, Lemma 2).

    Examples
    --------
    >>> len(schedules(ss.load("three-jobs")))
    22
    """
    return held((graph.schedule() for graph in Problem(instance).digraphs()), "schedules")


def dominant_paths(schedule: Schedule, *, within_bounds: bool = True) -> dict[str, list[tuple[int, ...]]]:
    """For each job, the paths to its end that no other path dominates, as rows of `Instance.to_frame`.

    Within the bounds this is the survey's Definition 5. Otherwise it is Definition 2, by inclusion.

    Examples
    --------
    >>> plan = ss.Instance.flow_shop([[1, 5], [2, 1]], [[2, 6], [3, 2]]).schedule(["J1", "J2"])
    >>> dominant_paths(plan)["J2"], dominant_paths(plan, within_bounds=False)["J2"]
    ([(0, 1, 3)], [(0, 1, 3), (0, 2, 3)])
    """
    graph = problem_of(schedule, None, None, within_bounds).digraph(schedule)
    paths = (sorted(tuple(op for op in graph.order if path[op]) for path in job) for job in graph.paths)
    return dict(zip(schedule.instance.jobs, paths))


def problem_of(schedule: Schedule, objective: str | None, p: Any, within_bounds: bool) -> Problem:
    if not isinstance(schedule, Schedule):
        raise InputError(f"Expected Schedule, not {type(schedule).__name__}. Get one from instance.schedule.")
    return Problem(schedule.instance, objective, p, within_bounds)
