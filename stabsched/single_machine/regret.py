"""Maximum regret on one machine.

In a scenario, the regret of an order is the sum, over pairs with i before j, of the positive part of
``w[j] * p[i] − w[i] * p[j]``. That is convex, so the worst scenario is a corner: each time high or low.
The order falls into parts with no such pair between them, and the regrets of the parts add up.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields
from fractions import Fraction

import numpy as np

from ..model.clock import Clock, OutOfTime
from ..model.exact import Array, ratio
from ..model.instance import Instance
from ..model.interval_order import stable_order
from ..model.results import Regret
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from .assignment import best_assignment
from .ratios import Axis, after, require, smith, starts_part

LARGEST_PART = 2000  # in jobs, for the assignment problem and for the general search
WIDEST_SWEEP = 22  # jobs left open at once; the table has an entry for each of their corners
LONGEST_SWEEP = 2**28  # table entries in all, each of which leaves a byte behind
STARTS = 8  # of the local search
ALWAYS_BOUNDED = 20_000  # up to this many jobs, first bounds come even when there is no time


@dataclass(frozen=True)
class _Jobs:
    """Jobs in running order: the marks of their intervals, and their numbers as Python ints."""

    low: Array
    high: Array
    lower: Array
    upper: Array
    weight: Array

    def __len__(self) -> int:
        return len(self.low)

    def __getitem__(self, index: slice) -> _Jobs:
        return _Jobs(*(getattr(self, field.name)[index] for field in fields(self)))

    def against(self, rival: Array) -> Array:
        """What a unit of each job's time costs this order more than it costs the rival."""
        done = np.empty_like(self.weight)
        done[rival] = np.cumsum(self.weight[rival])
        return done - np.cumsum(self.weight)

    def lead(self, corner: Array) -> Array:
        """The optimal order's lead per unit of each job's time, at the corner where these jobs run long."""
        return self.against(stable_order(np.where(corner, self.high, self.low)))

    def regrets(self, corner: Array) -> Array:
        """Terms whose sum over a part is its regret at this corner."""
        return self.lead(corner) * np.where(corner, self.upper, self.lower)


def max_regret(schedule: Schedule, clock: Clock, search: Callable[[Schedule, Regret], Regret]) -> Regret:
    """The maximum regret of an order. `search` tightens the bounds of a part that nothing faster settles.

    Examples
    --------
    >>> regret = ss.max_regret(ss.Instance.single_machine([3, 4], [7, 6]).schedule(["J1", "J2"]))
    >>> regret.value, regret.scenario
    (3, (7, 4))
    """
    shop, order = schedule.instance, schedule.dispatch
    require(shop, "The regret by pairs of jobs")
    axis = Axis.of(shop)
    cut = np.append(starts_part(axis.low[order], axis.high[order]), True)
    in_conflict = ~(cut[:-1] & cut[1:])
    if not in_conflict.any():
        return Regret(schedule, "flow_time", 0, 0, None, None)
    order, starts = order[in_conflict], np.flatnonzero(cut[:-1][in_conflict])
    ends = np.append(starts[1:], len(order))
    (lower, upper), time_unit = common(shop.lower.take(order), shop.upper.take(order))
    weight, weight_unit = shop.weights.take(order).scaled
    jobs, unit = _Jobs(axis.low[order], axis.high[order], lower, upper, weight), time_unit * weight_unit

    part_of = np.repeat(np.arange(len(starts)), ends - starts)
    # For each part, `least` is its regret at `corner` and `most` an upper bound. Short parts go first.
    most = _pair_bound(jobs, starts, part_of, clock)
    corner, least = _local_search(jobs, starts, part_of, clock)
    with suppress(OutOfTime):
        hard = []
        for k in np.flatnonzero(least < most)[np.argsort((ends - starts)[least < most])].tolist():
            clock.check(f"a run of {ends[k] - starts[k]:,} jobs in conflict")
            span = slice(starts[k], ends[k])
            part = jobs[span]
            assignable = len(part) <= LARGEST_PART and np.all(part.weight == part.weight[0])
            worst = _assign(part, corner[span], clock) if assignable else _sweep(part, clock)
            if worst is not None:
                corner[span], least[k] = worst, part.regrets(worst).sum()
                most[k] = least[k]
            elif len(part) <= LARGEST_PART:
                hard.append((k, span))
        for k, span in hard:
            clock.check()
            plan, part = _alone(shop, order[span]), jobs[span]
            found = search(plan, _answer(plan, corner[span], ratio(least[k], unit), ratio(most[k], unit)))
            if found.competitor is not None:
                corner[span] = part.against(found.competitor.dispatch) > 0
            least[k], most[k] = part.regrets(corner[span]).sum(), Fraction(found.upper) * unit // 1
    runs_long = np.zeros(shop.size, dtype=bool)
    runs_long[order] = corner
    return _answer(schedule, runs_long, ratio(least.sum(), unit), ratio(most.sum(), unit))


def _alone(shop: Instance, jobs: Array) -> Schedule:
    """These jobs in this order, as a shop of their own."""
    part = Instance.single_machine(
        shop.lower.take(jobs), shop.upper.take(jobs), weights=shop.weights.take(jobs)
    )
    return Schedule(part, np.arange(len(jobs)))


def _answer(schedule: Schedule, corner: Array, least: int | Fraction, most: int | Fraction) -> Regret:
    """The result for these bounds, with the corner that attains the lower one as its evidence."""
    if not least:
        return Regret(schedule, "flow_time", 0, most, None, None)
    shop = schedule.instance
    (lower, upper), unit = common(shop.lower, shop.upper)
    scenario = Numbers.over(np.where(corner, upper, lower), unit)
    return Regret(schedule, "flow_time", least, most, smith(shop, scenario), scenario)


def _pair_bound(jobs: _Jobs, starts: Array, part_of: Array, clock: Clock) -> Array:
    """For each part, the sum of every pair's own worst case, gathered as a merge sort counts inversions.

    Each round cuts the parts into runs twice as long as before, and adds the pairs that have one job in the
    early half of a run and one in its late half. A pair counts if the early job's interval ends above the
    start of the late job's. With the early jobs sorted by run and then by that end, those are a slice.
    """
    place = np.arange(len(jobs)) - starts[part_of]
    total, marks = np.zeros(len(jobs), dtype=object), int(jobs.high.max()) + 1
    for doubling in range(int(place.max()).bit_length()):
        if len(jobs) > ALWAYS_BOUNDED and not clock.left():
            # A cruder bound: no job can end sooner by more than the longest times of the jobs ahead of it.
            ahead = np.cumsum(jobs.upper) - jobs.upper
            return np.add.reduceat(jobs.weight * (ahead - ahead[starts][part_of]), starts)
        half = 2**doubling
        place_in_run = place % (2 * half)
        run_key = (np.arange(len(jobs)) - place_in_run) * marks  # adding a mark sorts by run, then by mark
        early, late = np.flatnonzero(place_in_run < half), np.flatnonzero(place_in_run >= half)
        early = early[np.argsort((run_key + jobs.high)[early])]
        keys = (run_key + jobs.high)[early]
        first = np.searchsorted(keys, (run_key + jobs.low)[late], "right")
        stop = np.searchsorted(keys, run_key[late] + marks)
        upper, weight = (np.append(0, np.cumsum(numbers[early])) for numbers in (jobs.upper, jobs.weight))
        total[late] += jobs.weight[late] * (upper[stop] - upper[first])
        total[late] -= jobs.lower[late] * (weight[stop] - weight[first])
    return np.add.reduceat(total, starts)


def _local_search(jobs: _Jobs, starts: Array, part_of: Array, clock: Clock) -> tuple[Array, Array]:
    """A bad corner and each part's regret there: in turn, the best rival and the worst corner against it."""
    best = np.zeros(len(jobs), dtype=bool)
    best[starts] = True  # each part's first job can be overtaken
    least = np.add.reduceat(jobs.regrets(best), starts)
    corner, generator = best.copy(), np.random.default_rng(0)
    for _ in range(STARTS):
        while len(jobs) <= ALWAYS_BOUNDED or clock.left():
            lead = jobs.lead(corner)
            regret = np.add.reduceat(lead * np.where(corner, jobs.upper, jobs.lower), starts)
            best, least = np.where((regret > least)[part_of], corner, best), np.maximum(regret, least)
            flip = np.where(corner, lead < 0, lead > 0) & (jobs.low < jobs.high)
            if not flip.any() or not clock.left():
                break
            corner = corner ^ flip
        corner = generator.random(len(jobs)) < 0.5
    return best, least


def _assign(part: _Jobs, guess: Array, clock: Clock) -> Array:
    """With equal weights, a rival gains a job's time for each place that it moves the job back.

    So the worst corner comes from the best assignment of jobs to places: those moved back run long.
    """
    size = len(part)
    kind = np.int64 if part.upper.max() * size**2 < 2**60 else object
    moved = np.arange(size) - np.arange(size)[:, None]
    gain = moved * np.where(moved > 0, part.upper.astype(kind)[:, None], part.lower.astype(kind)[:, None])
    # Taking a price off each place changes no optimum. Those of a good guess leave the solver little to do.
    prices = np.cumsum(np.sort(np.where(guess, part.upper, part.lower))).astype(kind)
    return best_assignment(gain - prices, clock) > np.arange(size)


def _sweep(part: _Jobs, clock: Clock) -> Array | None:
    """The worst corner by dynamic programming along the order, or None if too many jobs overlap.

    A job stays open until the last job that can overtake it has come. The table holds the greatest regret
    so far for each corner of the open jobs: it has an axis of length 2, short or long, for each of them. A
    job that closes leaves its better choice for each corner of the others, which is read back at the end.
    """
    size = len(part)
    last = np.maximum(np.searchsorted(after(np.append(0, part.low)), part.high) - 1, np.arange(size))
    widths = np.arange(1, size + 1) - np.searchsorted(np.sort(last), np.arange(size))
    kind = np.int64 if part.upper.sum() * part.weight.sum() < 2**62 else object
    cost_of_entry = 1 if kind is np.int64 else 16  # Python ints are slower and larger
    if 2 ** int(widths.max()) * cost_of_entry > 2**WIDEST_SWEEP:
        return None
    if np.sum(2**widths) * cost_of_entry > LONGEST_SWEEP:
        return None
    times = np.array([part.lower, part.upper], dtype=kind).T
    table, choices = np.zeros((), dtype=kind), []
    open_jobs: list[int] = []
    for j in range(size):
        clock.check()
        added = np.zeros(2, dtype=kind)
        for i in reversed(open_jobs):
            pair = np.maximum(part.weight[j] * times[i][:, None] - part.weight[i] * times[j], 0)
            added = added + pair.reshape(2, *[1] * (added.ndim - 1), 2)
        table, open_jobs = table[..., None] + added, [*open_jobs, j]
        for i in [i for i in open_jobs if last[i] == j]:
            short, long = np.moveaxis(table, open_jobs.index(i), 0)
            open_jobs = [other for other in open_jobs if other != i]
            choices.append((i, open_jobs, np.asarray(long > short)))
            table = np.where(long > short, np.asarray(long, kind), np.asarray(short, kind))
    corner = np.zeros(size, dtype=int)
    for i, others, longer in reversed(choices):
        corner[i] = longer[tuple(corner[others])]
    return corner > 0
