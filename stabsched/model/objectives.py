"""The objectives. Each is defined here and nowhere else: the rest of the package reads its three flags."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .exact import Array


@dataclass(frozen=True)
class Objective:
    """A cost made of one term for each job, which never falls when the job ends later.

    Attributes
    ----------
    words : str
        Its name in a sentence.
    summed : bool
        Whether the terms are added up with the jobs' weights. Otherwise the largest counts, without weights.
    uses_due : bool
        Whether a term is the job's end less its due date. Otherwise it is the end itself.
    only_if_late : bool
        Whether a job that ends before its due date counts 0, instead of a negative term.

    Examples
    --------
    >>> ends, due, weights = np.array([4, 9]), np.array([5, 6]), np.array([1, 2])
    >>> int(OBJECTIVES["max_lateness"].cost(ends, due, weights))
    3
    """

    words: str
    summed: bool = False
    uses_due: bool = False
    only_if_late: bool = False

    def terms(self, ends: Array, due: Array, weights: Array) -> Array:
        """Each job's term. The last axis of `ends` runs over the jobs, so many days can be scored at once."""
        terms = ends - due if self.uses_due else ends
        if self.only_if_late:
            terms = np.maximum(terms, 0)
        return terms * weights if self.summed else terms

    def cost(self, ends: Array, due: Array, weights: Array) -> Array:
        """The objective, from the same arguments as `terms`."""
        terms = self.terms(ends, due, weights)
        return terms.sum(axis=-1) if self.summed else terms.max(axis=-1)


OBJECTIVES = {
    "makespan": Objective("makespan"),
    "flow_time": Objective("flow time", summed=True),
    "max_lateness": Objective("maximum lateness", uses_due=True),
    "tardiness": Objective("tardiness", summed=True, uses_due=True, only_if_late=True),
}
