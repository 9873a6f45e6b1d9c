"""A scenario in which one member of a J-solution, and no other, follows Johnson's rule.

The membership scan has found the jobs their levels on the line. A witness turns those back into times: each
route is split into early and late jobs, and each job's placing time is put on its level. Jobs that share a
gap are spread over it, so that none of them ties. The job's other time stays at its upper bound, which
keeps the job on its half.
"""

from __future__ import annotations

import numpy as np

from ..model.exact import Array
from ..model.interval_order import is_gap, rank_at, turns
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from .johnson_line import EQUAL, ROUTE_STRETCHES, JohnsonLine
from .routes import Routes


def witness(member: Schedule, routes: Routes, placed: JohnsonLine) -> Numbers | None:
    """The scenario for this `member`, or None where equal jobs may have made it a spare one."""
    shop, line, halves = routes.shop, placed.line, placed.halves
    (lower, upper), unit = common(shop.lower, shop.upper)
    bounds = np.array(sorted({*lower, *upper}), dtype=object)
    parts = 1 << len(line).bit_length()  # of the unit: more than the jobs that can share a gap
    times = upper * parts
    for stretch, order in zip(ROUTE_STRETCHES, routes.orders(member)):
        order = order[placed.job_class[shop.job_of[order]] != EQUAL]  # first operations, as in `Routes`
        jobs = shop.job_of[order]
        lowest, highest = line.lowest_levels(jobs), line.highest_levels(jobs)
        must_be_early = int(np.sum(highest < halves.middle[jobs]))
        can_be_early = int(np.sum(lowest < halves.middle[jobs]))
        if must_be_early < can_be_early and placed.amid_conflict[placed.stretch == stretch].any():
            return None
        # Tied fixed times could be swapped, perhaps into another member. The split avoids such ties: it
        # comes before the first job with a fixed first time that can be late.
        undecided = range(must_be_early, can_be_early)
        split = next((k for k in undecided if not shop.uncertain[order[k]]), can_be_early)
        early = halves.time_level(jobs[:split], lowest[:split])
        late = halves.time_level(jobs[split:], highest[split:])
        times[order[:split]] = _rising_times(early, bounds, parts)
        times[order[split:] + 1] = _rising_times(late[::-1], bounds, parts)[::-1]
    return Numbers.over(times, unit * parts)


def _rising_times(levels: Array, bounds: Array, parts: int) -> Array:
    """A time on each of these rising levels, counted in `parts` of the unit that the sorted `bounds` have.

    Jobs in one gap step through it by a half, a quarter or an eighth and so on, which keeps decimals short.
    """
    turn, sharing = turns(levels)
    _, halvings = np.frexp(sharing)  # the bit length, so 2**halvings is more than the jobs
    share = np.where(is_gap(levels), turn * (parts >> halvings), 0)
    widths = np.append(np.diff(bounds), 0)
    return bounds[rank_at(levels)] * parts + widths[rank_at(levels)] * share.astype(object)
