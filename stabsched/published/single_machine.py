"""STABOX and MAXSTABOX of Sotskov, Egorova and Werner (2010), in the paper's own ratios w / p.

They use nothing of the fast engine, and are its baseline.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..model.errors import InputError
from ..model.exact import Exact, ratio
from ..model.instance import Instance
from ..model.schedule import Schedule
from .limits import check_no_setups, shop_of

MOST_JOBS = 500
MOST_VERTICES = 200_000  # of MAXSTABOX's solution tree

Range = tuple[Exact, Exact]
Size = tuple[int, int, Fraction]  # dimension, minus the single points, relative volume: larger is better


@dataclass(frozen=True)
class _Job:
    name: str
    lower: Exact
    upper: Exact
    weight: Exact
    least: Fraction  # the ratio at the upper bound
    greatest: Fraction  # the ratio at the lower bound

    def range(self, earlier: Iterable[_Job], later: Iterable[_Job]) -> Range | None:
        """Formulas (9) and (10), turned back into times as in (11)."""
        floor = max([self.least, *(job.greatest for job in later)])
        ceiling = min([self.greatest, *(job.least for job in earlier)])
        return (ratio(self.weight, ceiling), ratio(self.weight, floor)) if floor <= ceiling else None

    def grown(self, size: Size, span: Range | None) -> Size:
        """The size of a partial box once this job has joined it with the range `span`."""
        dimension, minus_points, volume = size
        if span is None:
            return size
        if span[0] == span[1]:
            return dimension + 1, minus_points - (self.lower < self.upper), volume
        return dimension + 1, minus_points, volume * (span[1] - span[0]) / (self.upper - self.lower)


class _Vertex(NamedTuple):
    """A vertex of the solution tree: the front of an order, and the size of its jobs' box."""

    size: Size
    order: tuple[int, ...]


def _jobs(shop: Instance) -> list[_Job]:
    """The jobs of a shop that fits the paper's model."""
    check_no_setups(shop, "the 2010 paper rests on Smith's rule, which fails with them")
    if shop.kind != "single machine" or any(shop.release):
        raise InputError("The 2010 paper takes one machine, with no release dates or precedences.")
    if shop.size > MOST_JOBS:
        raise InputError(f"This teaching code takes up to {MOST_JOBS} jobs. Use the stabsched functions.")
    rows = list(zip(shop.jobs, shop.lower, shop.upper, shop.weights))
    for name, lower, _, weight in rows:
        if not (lower and weight):
            raise InputError(f"{name} has a time or weight of 0. The 2010 paper needs both to be positive.")
    return [_Job(name, a, b, w, Fraction(w, b), Fraction(w, a)) for name, a, b, w in rows]


def stabox(schedule: Schedule) -> dict[str, Range | None] | None:
    """Algorithm STABOX: each job's range of times, or None for a job without one; None for an empty box.

    Steps 5 and 6 follow formulas (9) and (10).

    Examples
    --------
    >>> box = stabox(ss.load("example-2010").schedule(["J1", "J2", "J3", "J4", "J5", "J6"]))
    >>> box["J3"], box["J4"]
    ((4, 5), None)

    References
    ----------
    Sotskov, Egorova and Werner (2010), section 2.4.
    """
    jobs = _jobs(shop_of(schedule))
    order = [jobs[j] for j in schedule.dispatch]
    if any(job.greatest < later.least for i, job in enumerate(order) for later in order[i + 1 :]):  # step 4
        return None
    return {job.name: job.range(order[:i], order[i + 1 :]) for i, job in enumerate(order)}


def maxstabox(instance: Instance, *, rule: str = "lower", most_vertices: int = MOST_VERTICES) -> Schedule:
    """Algorithm MAXSTABOX: an order with the largest stability box, by growing orders from the front.

    A job's range depends only on which jobs go before it, so of two partial orders of the same jobs only the
    larger is kept (Theorem 19). The paper does not say how a job without a range counts in the volume. Here
    dimension comes first, then fewer single points, then relative volume, as in the survey's section 6.4.

    Parameters
    ----------
    instance : Instance
    rule : {"lower", "upper"}
        The times whose ratios choose among equally large boxes: algorithms SL and SU.
    most_vertices : int
        The tree grows exponentially with the overlap of the ratios. Past this size the search is refused.

    Examples
    --------
    >>> maxstabox(ss.load("example-2010")).order
    ('J1', 'J2', 'J3', 'J4', 'J5', 'J6')

    References
    ----------
    Sotskov, Egorova and Werner (2010), section 3.2.
    """
    if rule not in ("lower", "upper"):
        raise InputError(f"There is no rule {rule!r}. Choose lower or upper.")
    jobs = sorted(_jobs(instance), key=lambda job: -(job.greatest if rule == "lower" else job.least))
    everyone = range(len(jobs))
    # Step 1, by Theorem 2. Fixed jobs of one ratio dominate each other; only the forward arc is kept.
    arcs = {(u, v) for u in everyone for v in everyone if jobs[u].least >= jobs[v].greatest}
    waits_for = [{u for u in everyone if (u, v) in arcs and (u < v or (v, u) not in arcs)} for v in everyone]

    # For each set of jobs that can go first, the best order of them so far.
    leaves = {frozenset[int](): _Vertex(size=(0, 0, Fraction(1)), order=())}
    vertices = 0
    for _ in everyone:  # step 4
        grown: dict[frozenset[int], _Vertex] = {}
        for placed, (size, order) in sorted(leaves.items(), key=lambda leaf: leaf[1].order):
            rest = [j for j in everyone if j not in placed]
            for j in (j for j in rest if waits_for[j] <= placed):  # step 5
                span = jobs[j].range((jobs[i] for i in order), (jobs[i] for i in rest if i != j))
                child, key = jobs[j].grown(size, span), placed | {j}
                if key not in grown or child > grown[key].size:  # step 6; a tie keeps the rule's order
                    grown[key] = _Vertex(child, (*order, j))
                if (vertices := vertices + 1) > most_vertices:
                    raise InputError(
                        f"MAXSTABOX needs more than {most_vertices:,} vertices for this shop. "
                        "Use largest_stability_box, which takes one sort."
                    )
        leaves = grown
    ((_, order),) = leaves.values()  # step 7
    return instance.schedule([jobs[j].name for j in order])
