"""Algorithms 1 and 2 of Sotskov and Werner (2013), section 5.8, and the lemmas that they apply.

They use nothing of the fast engine, and are its baseline. As in the survey, a job's time lies between a1 and
b1 on its first machine, and between a2 and b2 on its second.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, permutations

import numpy as np

from ..model.errors import InputError
from ..model.exact import Array, Exact, ratio
from ..model.inputs import ScenarioLike
from ..model.instance import Instance
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from ..model.words import show
from .lemmas import Job, backlog, lemma_17, lemma_18, lemma_19, lemma_20, lemma_21, lemma_22
from .limits import check_no_setups

__all__ = [
    "Job",
    "OffLine",
    "OnLine",
    "algorithm_1",
    "algorithm_2",
    "backlog",
    "lemma_17",
    "lemma_18",
    "lemma_19",
    "lemma_20",
    "lemma_21",
    "lemma_22",
]

MOST_JOBS = 10_000  # the digraph is a table of n² entries
MOST_TO_PERMUTE = 7

ByJob = Sequence[Exact] | Mapping[int, Exact]  # one time for each job, by its position


@dataclass(frozen=True, repr=False)
class OffLine:
    """What Algorithm 1 leaves.

    Attributes
    ----------
    groups : tuple
        Groups of jobs, in order. A group of several is a conflict set that is still open.
    schedule : Schedule
        The groups one after another, each as it is listed.
    """

    groups: tuple[tuple[str, ...], ...]
    schedule: Schedule

    @property
    def proven(self) -> bool:
        """Whether the schedule is optimal in every scenario."""
        return all(len(group) == 1 for group in self.groups)

    def __repr__(self) -> str:
        return " ≺ ".join(group[0] if len(group) == 1 else f"{{{', '.join(group)}}}" for group in self.groups)


@dataclass(frozen=True, repr=False)
class OnLine:
    """A day that Algorithm 2 ran.

    Attributes
    ----------
    schedule : Schedule
        The order in which the jobs ran.
    p : Numbers
        The true times.
    decisions, settled : int
        How many conflict sets it met, and how many of those a lemma settled.
    value, optimum : int or Fraction
        The day's makespan, and the least that was possible.
    """

    schedule: Schedule
    p: Numbers
    decisions: int
    settled: int
    value: Exact
    optimum: Exact

    @property
    def proven(self) -> bool:
        """Whether the schedule was known to be optimal before it ended."""
        return self.settled == self.decisions

    def __repr__(self) -> str:
        return (
            f"The lemmas settled {self.settled} of {self.decisions} conflict set(s). "
            f"The makespan is {show(self.value)}, and the optimum {show(self.optimum)}."
        )


def _check(shop: Instance) -> None:
    check_no_setups(shop, "Algorithms 1 and 2 rest on Johnson's rule, which fails with them")
    if shop.kind != "flow shop" or len(shop.machines) != 2 or shop.release.rough.any():
        raise InputError("Algorithms 1 and 2 take a two-machine flow shop without release dates.")
    if shop.size > 2 * MOST_JOBS:
        raise InputError(f"Algorithms 1 and 2 take at most {MOST_JOBS:,} jobs. Use j_solution or simulate.")


def _jobs(lower: Array, upper: Array) -> list[Job]:
    return list(map(Job, lower[::2], upper[::2], lower[1::2], upper[1::2]))


def _digraph(shop: Instance) -> Array:
    """Theorem 14 and Definition 10: whether the row's job goes before the column's.

    The survey leaves out the jobs of J0. Counting them as early keeps the digraph free of circuits.
    """
    (a1, a2), (b1, b2) = (bound.reshape(-1, 2).T for bound in ranks(shop.lower, shop.upper))
    early = b1 <= a2
    late = (b2 <= a1) & ~early
    may = (early[:, None] & (late | (b1[:, None] <= a1))) | (late & ~early[:, None] & (b2 <= a2[:, None]))
    lower_number_first = ~np.tri(len(may), dtype=bool)
    return may & (~may.T | lower_number_first)


def _arbitrary(jobs: list[int], digraph: Array) -> Iterator[int]:
    """An order that the digraph allows, chosen with no look at the times: lowest numbers first."""
    jobs = sorted(jobs)
    arcs = digraph[np.ix_(jobs, jobs)]
    waits = arcs.sum(axis=0)
    for _ in jobs:
        k = int(np.argmin(waits))
        waits -= arcs[k]
        waits[k] = len(jobs)  # so that it is never the least again
        yield jobs[k]


def _johnson(jobs: Iterable[int], first: ByJob, second: ByJob) -> list[int]:
    """Johnson's order for these times on the first and the second machine."""
    return sorted(jobs, key=lambda j: (0, first[j]) if first[j] <= second[j] else (1, -second[j]))


def algorithm_1(shop: Instance) -> OffLine:
    """Off-line: build the dominance digraph, and settle the conflict sets that Lemma 19 can.

    Step 1 needs no code of its own: where Theorem 12 holds, the digraph has no conflict set.

    Examples
    --------
    >>> algorithm_1(ss.load("example-2009"))
    {J1, J2, J3, J4, J5, J6} ≺ J7
    """
    _check(shop)
    jobs, digraph = _jobs(*common(shop.lower, shop.upper)[0]), _digraph(shop)
    in_conflict = (digraph | digraph.T).sum(axis=0) < len(jobs) - 1
    order: list[int] = []
    groups: list[list[int]] = []
    for conflicting, run in groupby(np.argsort(digraph.sum(axis=0)).tolist(), in_conflict.__getitem__):
        group = list(_arbitrary(list(run), digraph))
        settled = not conflicting or lemma_19([jobs[j] for j in order], [jobs[j] for j in group])
        groups += [[j] for j in group] if settled else [group]
        order += group
    return OffLine(
        tuple(tuple(map(shop.job, group)) for group in groups), Schedule.by_job(shop, np.array(order))
    )


def _settle(
    group: list[int], following: Job | None, jobs: list[Job], work: tuple[Exact, Exact] | None
) -> Sequence[int] | None:
    """An order of the conflict set that a lemma accepts, or None. `work` is the backlog; None at time 0.

    The survey tries all r! orders. For Lemmas 20 and 22 one is enough: each limits a makespan at a corner of
    the bounds, and Johnson's order there has the least. Lemma 21 implies Lemma 22's inequality, so it is
    tried only where that can hold: on all orders of a small set, and on those two orders of a large one.
    """
    a1, b1, a2, b2 = ({j: jobs[j][k] for j in group} for k in range(4))
    never_idle, soon_free = _johnson(group, b1, a2), _johnson(group, a1, b2)
    if work and lemma_20([jobs[j] for j in never_idle], work[0]):
        return never_idle
    if following is None or not lemma_22([jobs[j] for j in soon_free], following):
        return None
    if work is None:
        return soon_free
    orders = chain([soon_free, never_idle], permutations(group) if len(group) <= MOST_TO_PERMUTE else ())
    return next((order for order in orders if lemma_21([jobs[j] for j in order], following, work[1])), None)


def algorithm_2(shop: Instance, p: ScenarioLike | None = None) -> OnLine:
    """On-line: order each conflict set when the first machine reaches it, by a lemma or else arbitrarily.

    `p` holds the true times, within the bounds. A decision sees only what has happened by then.

    Examples
    --------
    >>> shop = ss.load("example-2009")
    >>> algorithm_2(shop, shop.upper)
    The lemmas settled 0 of 1 conflict set(s). The makespan is 61, and the optimum 59.
    """
    groups = [list(map(shop.position, group)) for group in algorithm_1(shop).groups]
    p = shop.inside(p)
    (lower, upper, times), unit = common(shop.lower, shop.upper, p)
    jobs, first, second = _jobs(lower, upper), times[::2].tolist(), times[1::2].tolist()
    order: list[int] = []
    start2: dict[int, int] = {}
    now = end2 = decisions = settled = 0
    for group, after in zip(groups, [*groups[1:], None]):
        if len(group) > 1:
            queue = [j for j in order if start2[j] + second[j] > now]  # what has not left the second machine
            work = backlog([jobs[j] for j in queue], now - start2[queue[0]] if queue else 0)
            chosen = _settle(group, jobs[after[0]] if after else None, jobs, work if order else None)
            decisions += 1
            if chosen:
                group, settled = list(chosen), settled + 1
        for j in group:
            now += first[j]
            start2[j] = max(now, end2)
            end2 = start2[j] + second[j]
        order += group
    best = Schedule.by_job(shop, np.array(_johnson(order, first, second)))
    return OnLine(
        Schedule.by_job(shop, np.array(order)), p, decisions, settled, ratio(end2, unit), best.value(p)
    )
