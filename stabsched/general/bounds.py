"""Lower bounds on every schedule in one scenario, found without a search."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..model.objectives import OBJECTIVES
from .box import Box
from .graph import Graph
from .network import Network

WEIGHT_LEVELS = 8  # `_by_levels` rounds the weights down to this many different ones


class Visit(NamedTuple):
    """A job as one machine sees it, with all its operations there taken as one. Times are in units."""

    head: int  # it cannot start before this
    work: int
    tail: int  # the rest of its route takes this long
    weight: int
    alone: int  # the end of its sink if no machine ever kept it waiting


def lower_bound(net: Network, times: Box) -> int:
    """A value that no schedule is below in this scenario, in the terms of `Graph.value`.

    It starts from the network's longest paths, as if no job waited for a machine. For a maximum, a machine's
    load may be more. For a sum, it adds the waiting at the one machine that causes the most, where that
    machine may interrupt a job and needs no set-ups between jobs.
    """
    routes = Graph(net)
    alone = routes.value(times)
    if not net.summed:
        return max([alone, *(net.loads @ times.low)])
    length, end, waiting = times.low.tolist(), routes.ends(times.low), 0
    for ops in net.machines:
        visits = list(_visits(net, ops, length, end))
        waiting = max(waiting, _by_levels(visits), _by_busy_times(visits))
        if OBJECTIVES[net.objective].only_if_late:  # a job with time to spare only weakens the second bound
            late = [job for job in visits if job.head + job.work + job.tail >= job.alone]
            waiting = max(waiting, _by_busy_times(late))
    return alone + waiting


def _visits(net: Network, ops: list[int], length: list[int], end: list[int]) -> Iterator[Visit]:
    """The jobs that have a weight, and work among a machine's operations `ops`."""
    shop = net.shop
    by_job: dict[int, list[int]] = {}
    for op in ops:
        by_job.setdefault(int(shop.job_of[op]), []).append(op)
    for job, own in by_job.items():
        sink, work = net.sinks[job], sum(length[op] for op in own)
        if work and net.weights[sink]:
            head, tail = end[own[0]] - length[own[0]], sum(length[own[-1] + 1 : shop.first[job + 1]])
            yield Visit(head, work, tail, int(net.weights[sink]), end[sink])


def _pieces(visits: Sequence[Visit], ranks: Sequence[Fraction] | None) -> Iterator[tuple[int, int, int]]:
    """Run one machine that may interrupt its work, and yield the job, start and end of each piece.

    Of the jobs that have arrived it runs the lowest in `ranks`, or without them the one with least work left.
    """
    coming = sorted(range(len(visits)), key=lambda job: -visits[job].head)
    left, now = [visit.work for visit in visits], 0
    waiting: list[tuple[Fraction | int, int]] = []

    def queue(job: int) -> None:
        heapq.heappush(waiting, (ranks[job] if ranks else left[job], job))

    while coming or waiting:
        if not waiting:
            now = max(now, visits[coming[-1]].head)
        while coming and visits[coming[-1]].head <= now:
            queue(coming.pop())
        job = heapq.heappop(waiting)[1]
        stop = min(now + left[job], visits[coming[-1]].head) if coming else now + left[job]
        yield job, now, stop
        left[job] -= stop - now
        now = stop
        if left[job]:
            queue(job)


def _by_ranked_ends(visits: Sequence[Visit]) -> int:
    """A bound on the delays of the sinks, added up without weights.

    Running the job with least work left makes the k-th end as early as it can be, for every k. A job's sink
    is delayed by as much as the job leaves this machine after ``alone − tail``, and the sum of such delays is
    least when the k-th end meets the k-th of those moments.
    """
    ends = {job: stop for job, _, stop in _pieces(visits, None)}
    latest = sorted(visit.alone - visit.tail for visit in visits)
    return sum(max(end - moment, 0) for end, moment in zip(sorted(ends.values()), latest))


def _by_levels(visits: Sequence[Visit]) -> int:
    """A bound on the weighted delays: each rise in weight is paid by all the jobs that weigh that much."""
    weights = sorted({visit.weight for visit in visits})
    levels = weights[:: math.ceil(len(weights) / WEIGHT_LEVELS) or 1]
    return sum(
        (level - below) * _by_ranked_ends([visit for visit in visits if visit.weight >= level])
        for below, level in zip([0, *levels], levels)
    )


def _by_busy_times(visits: Sequence[Visit]) -> int:
    """Another bound on the weighted delays, which is Smith's rule where all jobs arrive together.

    A job ends at least half its work after the mean of the moments at which it runs. The weighted sum of
    those means is least when the machine always runs the job with the least work for its weight.
    """
    squares = [0] * len(visits)
    for job, start, stop in _pieces(visits, [Fraction(visit.work, visit.weight) for visit in visits]):
        squares[job] += stop**2 - start**2
    # Each term is rounded down by itself, so that no long common denominator builds up.
    return sum(
        visit.weight * (square + visit.work**2) // (2 * visit.work)
        + visit.weight * (visit.tail - visit.alone)
        for visit, square in zip(visits, squares)
    )
