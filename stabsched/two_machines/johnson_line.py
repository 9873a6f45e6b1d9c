"""Johnson's rule as a sort along one line, and where a shop's jobs can stand on it (survey 5.1 to 5.5).

A job is *early* if it is no longer on its first machine than on its second, and *late* if it is no shorter.
Johnson's order has the early jobs by rising first time, then the late jobs by falling second time:

    0 ──── first time rises ────▶ middle ──── second time falls ────▶ 0
           early half                         late half

With interval times a job has a slot on each half that it can reach. It is early only while its first time
is at most its second, so on either half the time that places it ranges from its lower bound up to the lesser
of the job's two upper bounds.

A job shop's line has three such *stretches*: one route, the one-machine jobs, and the other route. So its
orders are the product of the routes' (Theorem 11). `model.interval_order.line` explains ranks and levels.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.exact import Array
from ..model.instance import Instance
from ..model.interval_order import KeyLine, is_gap, level_of, slot

# The paper's J1, J*, J2 and J0, and the jobs that have no class.
CLASSES = ("early", "either", "late", "equal", "one machine")
EARLY, EITHER, LATE, EQUAL, ALONE = range(len(CLASSES))
# For each class, who goes first among tied fixed times: jobs that cannot change halves stand outermost.
# The groups 1 and 3 are kept free for equal jobs that are moved to an edge of the either jobs' conflict set.
TIE_GROUP = np.array([0, 2, 4, 2, 2])

FROM_FIRST_MACHINE, ON_ONE_MACHINE, FROM_SECOND_MACHINE = range(3)
ROUTE_STRETCHES = (FROM_FIRST_MACHINE, FROM_SECOND_MACHINE)


@dataclass(frozen=True, eq=False)
class Halves:
    """Turns the level of a time into a level on the line, for each job."""

    middle: Array
    """The level in the middle of each job's stretch."""
    length: int
    """The levels in one half: more than any time has."""

    @classmethod
    def of(cls, stretch: Array, highest_rank: Array) -> Halves:
        """For jobs on these stretches, which lie end to end, two levels apart."""
        length = int(level_of(highest_rank + 1))
        return cls(stretch * (2 * length + 2) + length, length)

    def early(self, time_level: Array) -> Array:
        """Where each job stands if it is early, with its first time on this level."""
        return self.middle - self.length + time_level

    def late(self, time_level: Array) -> Array:
        """Where each job stands if it is late, with its second time on this level."""
        return self.middle + self.length - time_level

    def time_level(self, jobs: Array, level: Array) -> Array:
        """The inverse of both: the level of the time that puts these jobs on these levels of the line."""
        return self.length - np.abs(level - self.middle[jobs])


@dataclass(frozen=True, eq=False)
class JohnsonLine:
    """A two-machine shop on the line. Each array has an entry for each job."""

    line: KeyLine
    """The slots."""
    halves: Halves
    """How times map to the line."""
    job_class: Array
    """Positions in `CLASSES`."""
    stretch: Array
    """One of `ROUTE_STRETCHES`, or `ON_ONE_MACHINE`."""
    amid_conflict: Array
    """The equal jobs that stand inside a conflict set, where they may add orders that are not needed."""

    @classmethod
    def of(cls, shop: Instance, lower: Array, upper: Array) -> JohnsonLine:
        """From the ranks of each operation's bounds."""
        first, second = shop.first[:-1], shop.first[1:] - 1  # each job's operations, which may be the same
        alone = first == second
        first_low, second_low = lower[first], lower[second]
        first_high, second_high = upper[first], upper[second]
        can_be_early, can_be_late = first_low < second_high, second_low < first_high
        job_class = np.select(
            [alone, can_be_early & can_be_late, can_be_early, can_be_late],
            [ALONE, EITHER, EARLY, LATE],
            EQUAL,
        )
        route = np.where(shop.machine_of[first] == 0, FROM_FIRST_MACHINE, FROM_SECOND_MACHINE)
        stretch = np.where(alone, ON_ONE_MACHINE, route)
        halves = Halves.of(stretch, upper.max())

        # A slot is a row of starts and a row of ends. On the late half, the longest time comes first.
        longest = np.minimum(first_high, second_high)
        early_slot = halves.early(np.array(slot(first_low, longest)))
        late_slot = halves.late(np.array(slot(second_low, longest)[::-1]))
        first_slot = np.where(can_be_early, early_slot, late_slot)
        second_slot = np.where(can_be_late, late_slot, early_slot)
        low, high = np.stack([first_slot, second_slot], axis=1)
        in_middle = alone | (job_class == EQUAL)
        low[:, in_middle] = high[:, in_middle] = halves.middle[in_middle]
        tie = TIE_GROUP[job_class] * len(first) + np.arange(len(first))

        line, amid_conflict = KeyLine.of(low, high, tie), np.zeros(len(first), dtype=bool)
        for route_stretch in ROUTE_STRETCHES:
            equal = (job_class == EQUAL) & (stretch == route_stretch)
            either = (job_class == EITHER) & (stretch == route_stretch)
            if not (equal.any() and either.any()):
                continue
            # An equal job satisfies (5.1) anywhere between its level as an early job and as a late one. So it
            # leaves the middle for an edge of the conflict set there, if it can reach one (as in Theorem 12).
            conflict_set = line.block_of == line.block_of[np.argmax(either)]
            start, end = _bounds_around(low[0, conflict_set].min(), high[1, conflict_set].max())
            before = equal & (halves.early(level_of(first_low)) <= start)
            after = equal & ~before & (halves.late(level_of(first_low)) >= end)
            for jobs, edge, outwards in ((before, start, -1), (after, end, 1)):
                low[:, jobs] = high[:, jobs] = edge
                tie[jobs] += outwards * len(first)  # into the free tie group beside that of the either jobs
            amid_conflict |= equal & ~before & ~after
            line = KeyLine.of(low, high, tie)
        return cls(line, halves, job_class, stretch, amid_conflict)


def _bounds_around(start: Array, end: Array) -> tuple[Array, Array]:
    """These levels, each moved outwards to the nearest bound if it is a gap."""
    return start - is_gap(start), end + is_gap(end)
