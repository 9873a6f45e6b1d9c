"""The bounds under an explorer's sliders."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from ...model.exact import Exact, exact
from ...model.instance import Instance
from ...model.vectors import Numbers
from .numbers import grain, nearest


@dataclass(frozen=True)
class Bounds:
    """A `shape` of intervals, stretched about their midpoints until their mean is ± `percent`.

    Examples
    --------
    >>> bounds = Bounds.of(ss.Instance.single_machine([9, 14], [11, 26]))
    >>> bounds.percent, bounds.stretched(10).shop.lower
    (20, (9.5, 17))
    """

    shape: Instance
    percent: int

    @classmethod
    def of(cls, shop: Instance) -> Bounds:
        """These bounds, unstretched."""
        return cls(shop, _percent(shop))

    def stretched(self, percent: int) -> Bounds:
        """The same shape at another overall uncertainty."""
        return replace(self, percent=percent)

    @cached_property
    def shop(self) -> Instance:
        """The bounds themselves. Fixed times stay fixed, unless all are."""
        shape, middle, own = self.shape, self.shape.midpoint, _percent(self.shape)
        if self.percent == own:
            return shape
        halves = (
            (shape.upper - middle) * Fraction(self.percent, own)
            if own
            else middle * Fraction(self.percent, 100)
        )
        rounded = Numbers.of([min(nearest(half, grain(time)), time) for half, time in zip(halves, middle)])
        return shape.with_bounds(middle - rounded, middle + rounded)

    def edited(self, op: int, ends: tuple[Exact, Exact]) -> Bounds:
        """The bounds as they stand, with one interval changed."""
        lower, upper = list(self.shop.lower), list(self.shop.upper)
        lower[op], upper[op] = ends
        return Bounds.of(self.shop.with_bounds(lower, upper))

    def weighted(self, job: int, weight: float | str) -> Bounds:
        """The same bounds, with one weight changed."""
        weights = [
            *self.shape.weights[:job],
            exact(weight, f"The weight of {self.shape.job(job)}"),
            *self.shape.weights[job + 1 :],
        ]
        checked = Numbers.row(weights, len(weights), "weight", self.shape.job)
        return replace(self, shape=replace(self.shape, weights=checked))


def _percent(shop: Instance) -> int:
    """The mean half-width of the uncertain times, as a share of their midpoints: 0 only if there are none."""
    low, high = shop.lower.rough[shop.uncertain], shop.upper.rough[shop.uncertain]
    return max(round(100 * float(((high - low) / (high + low)).mean())), 1) if len(low) else 0
