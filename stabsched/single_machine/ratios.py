"""Smith's rule, and the axis on which every question about one machine is asked.

The survey ranks jobs by falling weight per time. Here they rank by rising time per weight, which is the same
order and lets a time be zero. An order is optimal exactly when that quotient never falls (Theorem 22).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.errors import InputError
from ..model.exact import Array
from ..model.instance import Instance
from ..model.interval_order import stable_order
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from ..model.words import show


def obstacle(shop: Instance) -> str | None:
    """Why Smith's rule does not settle this shop, or None if it does.

    Examples
    --------
    >>> obstacle(ss.Instance.single_machine([4, 6], release=[0, 3]))
    'J2 has the release date 3, so the best order no longer follows from the ratios of weight to time'
    """
    effect = "so the best order no longer follows from the ratios of weight to time"
    if len(shop.machines) != 1:
        return f"the shop has {len(shop.machines)} machines"
    if shop.setup_list:
        return f"it has set-up times, {effect}"
    if shop.arcs:
        first, second = (shop.step(op)[0] for op in shop.arcs[0])
        return f"a precedence puts {first} before {second}, {effect}"
    if shop.kind != "single machine":
        odd = (np.diff(shop.first) > 1) | (shop.machine_of[shop.first[:-1]] < 0)
        return f"{shop.job(odd.argmax())} is not a single operation on {shop.machines[0]}"
    if (late := np.flatnonzero(shop.release.rough)).size:
        return f"{shop.job(late[0])} has the release date {show(shop.release[late[0]])}, {effect}"
    return None


def require(shop: Instance, what: str) -> None:
    """Refuse a shop that Smith's rule does not settle, and say what does apply."""
    if reason := obstacle(shop):
        raise InputError(
            f"{what} does not apply: {reason}. It takes one machine, one operation for each job, "
            "and no dates, precedences or set-ups. Use stability_radius or dominant_set instead."
        )


def ranked(shop: Instance, *scenarios: Numbers, same: Array | None = None) -> Array:
    """The ranks of time per weight, a row for each scenario. Jobs of weight 0 tie, after all the others.

    `same` marks the jobs whose time is known to be the same in all the scenarios, which saves work.
    """
    weighted = shop.weights.rough > 0
    if weighted.all():
        return ranks(*scenarios, per=shop.weights, same=same)
    same = None if same is None else same[weighted]
    others = ranks(*(p.take(weighted) for p in scenarios), per=shop.weights.take(weighted), same=same)
    result = np.full((len(scenarios), shop.size), others.max(initial=-1) + 1)
    result[:, weighted] = others
    return result


def smith(shop: Instance, p: Numbers) -> Schedule:
    """The order of least weighted flow time in the scenario `p`. Jobs that tie keep their order.

    Examples
    --------
    >>> shop = ss.Instance.single_machine([4, 6], weights=[1, 2])
    >>> smith(shop, shop.midpoint).order
    ('J2', 'J1')
    """
    require(shop, "Smith's rule")
    return Schedule(shop, stable_order(ranked(shop, p)[0]))


@dataclass(frozen=True, eq=False)
class Axis:
    """Each job's interval of time per weight. Its ends are *marks*: exact ranks among all the ends."""

    shop: Instance
    """The shop."""
    low: Array
    """For each job, the mark of its lower bound over its weight."""
    high: Array
    """The same for its upper bound."""

    @classmethod
    def of(cls, shop: Instance) -> Axis:
        """The axis of a shop that has no `obstacle`."""
        return cls(shop, *ranked(shop, shop.lower, shop.upper, same=~shop.uncertain))

    @cached_property
    def _ends(self) -> Array:
        """For each mark, an end that lies there, counting the lower ends first and then the upper."""
        size = len(self.low)
        ends = np.empty(self.high.max() + 1, dtype=np.int32)
        ends[self.high], ends[self.low] = np.arange(size, 2 * size), np.arange(size)
        return ends

    def _end_at(self, marks: Array) -> tuple[Array, Array]:
        """For each of these marks, whether the end that lies there is an upper one, and whose it is."""
        return np.divmod(self._ends[marks], len(self.low))

    def rough(self, marks: Array) -> Array:
        """The values at these marks, right to a few units in the last place."""
        shop, (upper, jobs) = self.shop, self._end_at(marks)
        return np.where(upper, shop.upper.rough[jobs], shop.lower.rough[jobs]) / shop.weights.rough[jobs]

    def values(self, marks: Array) -> tuple[Array, Array]:
        """The exact values at these marks: numerators and denominators."""
        shop, (upper, jobs) = self.shop, self._end_at(marks)
        (lowest, highest), unit = common(shop.lower.take(jobs), shop.upper.take(jobs))
        weights, weight_unit = shop.weights.take(jobs).scaled
        return np.where(upper, highest, lowest) * weight_unit, weights * unit

    def lengths(self, start: Array, end: Array) -> tuple[Array, Array]:
        """The exact distances between marks: numerators and denominators."""
        (a, b), (c, d) = self.values(start), self.values(end)
        return c * b - a * d, b * d

    def in_time(self, jobs: Array, tops: Array, bottoms: Array) -> tuple[Array, Array]:
        """Values or distances on the axis as processing times of these jobs."""
        weights, unit = self.shop.weights.take(jobs).scaled
        return tops * weights, bottoms * unit


def before(values: Array) -> Array:
    """For each position, the largest of the marks before it; −1 where there is none."""
    return np.concatenate([[-1], np.maximum.accumulate(values[:-1])])


def after(values: Array) -> Array:
    """For each position, the smallest of the marks after it; a huge number where there is none."""
    return np.concatenate([np.minimum.accumulate(values[:0:-1])[::-1], [np.iinfo(np.int64).max]])


def starts_part(low: Array, high: Array) -> Array:
    """For intervals in running order, whether no job from each place on can overtake one before it.

    Examples
    --------
    >>> starts_part(np.array([0, 1, 3]), np.array([2, 3, 4])).tolist()
    [True, False, True]
    """
    return before(high) <= np.minimum(low, after(low))


def quotient_keys(tops: Array, bottoms: Array, largest: int | None = None) -> Array:
    """Integers that sort and tie as the quotients do: distinct ones are at least ``1 / largest**2`` apart."""
    return tops * (largest or bottoms.max(initial=1)) ** 2 // bottoms
