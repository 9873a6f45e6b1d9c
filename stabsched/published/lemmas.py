"""Lemmas 17 to 22 of Sotskov and Werner (2013), sections 5.6 and 5.7: when a conflict set is harmless.

A conflict set is a run of jobs that dominance leaves unordered. Each lemma shows that one such set adds
nothing to the makespan. An order is optimal when that is shown for all of its conflict sets.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..model.exact import Exact


class Job(NamedTuple):
    """A job's bounds: from `a1` to `b1` on its first machine, and from `a2` to `b2` on its second."""

    a1: Exact
    b1: Exact
    a2: Exact
    b2: Exact


def lemma_17(route: Sequence[Job], other_work: Exact) -> bool:
    """Whether a job shop's route may run in any order.

    `other_work` is the least that the route's second machine spends on all other jobs.

    Examples
    --------
    >>> lemma_17([Job(1, 2, 3, 4), Job(2, 3, 1, 1)], 5)
    True
    """
    return sum(job.b1 for job in route) <= other_work


def lemma_18(before: Sequence[Job], conflict: Sequence[Job], other_work: Exact) -> bool:
    """Whether a conflict set may run in any order, because the second machine is busy until all have come.

    The first machine's sum runs to the end of the conflict set, and the second's to its start (appendix C).

    Examples
    --------
    >>> lemma_18([Job(1, 1, 1, 2)], [Job(1, 3, 5, 6), Job(1, 2, 7, 7)], 5)
    True
    """
    return sum(job.b1 for job in (*before, *conflict)) <= other_work + sum(job.a2 for job in before)


def lemma_19(before: Sequence[Job], conflict: Sequence[Job]) -> bool:
    """Lemma 18 for a flow shop.

    Examples
    --------
    >>> lemma_19([Job(1, 1, 1, 2)], [Job(1, 3, 5, 6), Job(1, 2, 7, 7)])
    False
    """
    return lemma_18(before, conflict, 0)


def backlog(queue: Sequence[Job], spent: Exact) -> tuple[Exact, Exact]:
    """The least and most work that the second machine still has: section 5.7's bounds on c2(k), less c1(k).

    `queue` holds the jobs that have left the first machine but not the second, which has `spent` this long
    on the first of them. Each job counts once, and counting from that job's real start allows for a machine
    that had to wait for it.

    Examples
    --------
    >>> backlog([Job(1, 1, 4, 6), Job(5, 5, 2, 3)], spent=5)
    (2, 4)
    """
    least = sum(job.a2 for job in queue) - min(spent, queue[0].a2) if queue else 0
    return least, sum(job.b2 for job in queue) - spent


def lemma_20(order: Sequence[Job], least_backlog: Exact) -> bool:
    """Whether the second machine never waits for a job of the conflict set, in this order.

    Examples
    --------
    >>> lemma_20([Job(1, 2, 7, 7), Job(1, 3, 5, 6)], 2), lemma_20([Job(1, 3, 5, 6), Job(1, 2, 7, 7)], 2)
    (True, False)
    """
    busy_until = accumulate((job.a2 for job in order), initial=least_backlog)
    return all(comes <= busy for comes, busy in zip(accumulate(job.b1 for job in order), busy_until))


def lemma_21(order: Sequence[Job], following: Job, most_backlog: Exact) -> bool:
    """Whether the second machine waits for some job s, then for no other until the `following` job.

    Examples
    --------
    >>> lemma_21([Job(5, 6, 3, 4), Job(2, 3, 2, 3)], Job(9, 9, 1, 1), most_backlog=4)
    True
    """
    a1, b2 = [job.a1 for job in (*order, following)], [most_backlog, *(job.b2 for job in order)]
    slack = [a - b for a, b in zip(a1, b2)]  # each job's least first time, less the most work just before it
    return any(
        all(total > 0 for total in accumulate(reversed(slack[:s])))
        and lemma_20(order[s:], order[s - 1].a2)
        and sum(slack[s:]) >= 0
        for s in range(1, len(order) + 1)
    )


def lemma_22(order: Sequence[Job], following: Job) -> bool:
    """Whether the second machine has finished the conflict set by the time the `following` job comes.

    Examples
    --------
    >>> lemma_22([Job(1, 3, 2, 4), Job(2, 3, 3, 4)], Job(6, 7, 8, 9))
    True
    """
    delta: Exact = 0
    for job, after in pairwise(order):
        delta = max(0, job.b2 - after.a1 + delta)
    return following.a1 >= order[-1].b2 + delta
