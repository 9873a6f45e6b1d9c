"""The search, during a day, for an order of one route that is optimal in every scenario still possible.

The exact test takes a pass over all jobs. When it fails it leaves a counterexample, which is kept up to date
in O(log n) a report. The test runs again only once the counterexample has lapsed, so no proof comes late.

As in `routes`, a job is known by its first operation, and its second is the next. As in `regret`, a *path*
runs along the first machine up to a *pivot* job, and along the second machine from there on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ..model.exact import Array
from .regret import MakespanTree, Paths, span
from .routes import Routes

FEW_JOBS = 16  # a counterexample that lasts for no more reports than this is not worth seeking


class Counterexample:
    """A scenario that is still possible, a path of an order, and a rival schedule that the path outlasts.

    While it `stands`, the order is not optimal in every scenario. `narrow` and `start` keep the scenario
    possible and the path a path of the order, whatever happens during the day.

    Parameters
    ----------
    paths, pivot
        The order's paths, and the place of the pivot of one that leads the optimum.
    planned, started
        The order that the day follows, which may be another, and how many of its jobs have started.
    """

    def __init__(self, paths: Paths, pivot: int, planned: Array, started: int) -> None:
        routes, times = paths.routes, paths.scenario(pivot)
        self.times, self.machine_of = times.tolist(), routes.shop.machine_of.tolist()
        self.loads = [int(times[routes.shop.machine_of == machine].sum()) for machine in (0, 1)]
        self.path, self.length = set(paths.path(pivot).tolist()), int(times[paths.path(pivot)].sum())
        rival = routes.johnson(times)
        rival[paths.machine] = self._lasting_rival(rival[paths.machine], times, paths, planned, started)
        self.rival_spans = [MakespanTree(times[jobs], times[jobs + 1]) for jobs in rival]
        self.place_in_rival = {job: k for jobs in rival for k, job in enumerate(jobs.tolist())}
        # Once the pivot has started, the path is the same for every order of the jobs that have not.
        self.pivot = None if pivot < started else int(paths.order[pivot])
        self.before_pivot = set(paths.order[started:pivot].tolist())

    def _lasting_rival(self, best: Array, times: Array, paths: Paths, planned: Array, started: int) -> Array:
        """A rival that later reports should not upset, if such a one wins too; otherwise the `best`.

        It takes the jobs whose times will be known soon between its early and late jobs. The queue for the
        second machine is longest there, so their times matter least.
        """
        early, between, late = range(3)
        side = np.where(times[best] <= times[best + 1], early, late)
        unknown = (paths.lower[best] < paths.upper[best]) | (paths.lower[best + 1] < paths.upper[best + 1])
        soon = (len(best) - started) // 2
        while soon > FEW_JOBS:
            moved = unknown & np.isin(best, planned[: started + soon])
            rival = best[np.argsort(np.where(moved, between, side), kind="stable")]
            if span(times[rival], times[rival + 1]) < self.length:
                return rival
            soon //= 8
        return best

    def stands(self) -> bool:
        """Whether the path is still longer than the rival's makespan."""
        return self.length > max(*self.loads, self.rival_spans[0].makespan, self.rival_spans[1].makespan)

    def narrow(self, op: int, lower: int, finished: bool) -> None:
        """Keep the scenario possible, now that `op` takes at least `lower`; just that, if `finished`."""
        change = lower - self.times[op]
        if change > 0 or (change and finished):
            self.times[op] = lower
            self.loads[self.machine_of[op]] += change
            if op in self.path:
                self.length += change
            job = op if op in self.place_in_rival else op - 1
            if job in self.place_in_rival:
                tree = self.rival_spans[self.machine_of[job]]
                tree.set(self.place_in_rival[job], self.times[job], self.times[job + 1])

    def start(self, job: int) -> None:
        """Keep the path one of the order, now that `job` goes before all jobs that have not started."""
        if job == self.pivot:
            self.pivot = None
            for overtaken in self.before_pivot:
                self._swap(overtaken, overtaken + 1)
        elif job in self.before_pivot:
            self.before_pivot.remove(job)
        elif self.pivot is not None:
            self._swap(job + 1, job)

    def _swap(self, out: int, into: int) -> None:
        self.path ^= {out, into}
        self.length += self.times[into] - self.times[out]


class RouteOrders:
    """The jobs that go from `machine` to the other: those started, and `candidates` for ordering the rest.

    The first candidate is followed until one is proven. `counterexamples` holds, by candidate, the reason
    why it is not.
    """

    def __init__(self, routes: Routes, machine: int, candidates: Iterable[Array]) -> None:
        self.routes, self.machine = routes, machine
        self.candidates = list({order.tobytes(): order for order in candidates}.values())
        self.started: list[int] = []
        self.waiting = np.ones(routes.shop.size, dtype=bool)
        self.counterexamples: dict[int, Counterexample] = {}
        self.proven = False
        self.follow(0)

    def follow(self, candidate: int) -> None:
        """Take the jobs from now on in this candidate's order."""
        self.followed = candidate
        self._next_last: list[int] = self.candidates[candidate][::-1].tolist()

    def order(self, candidate: int | None = None) -> Array:
        """The jobs that have started, then the rest; by default as they are planned."""
        jobs = self.candidates[self.followed if candidate is None else candidate]
        return np.concatenate([np.array(self.started, dtype=np.int64), jobs[self.waiting[jobs]]])

    def next_job(self) -> int | None:
        """The job that is to start next, if one is left."""
        while self._next_last and not self.waiting[self._next_last[-1]]:
            self._next_last.pop()
        return self._next_last[-1] if self._next_last else None

    def start(self, job: int) -> None:
        """Note that `job` has started."""
        self.started.append(job)
        self.waiting[job] = False
        for example in self.counterexamples.values():
            example.start(job)

    def prove(self, bounds: Callable[[], tuple[Array, Array]]) -> bool:
        """Whether some candidate has no path that can lead the optimum. If so, it is followed."""
        examples = {k: example for k, example in self.counterexamples.items() if example.stands()}
        self.counterexamples = examples
        for k in range(len(self.candidates)):
            # A counterexample whose pivot has started refutes every candidate.
            if self.proven or any(example.pivot is None for example in examples.values()):
                break
            if k not in examples:
                paths = Paths(self.routes, self.machine, self.order(k), *bounds())
                planned, started = self.order(), len(self.started)
                if (pivot := paths.leading_pivot(planned[(started + len(planned)) // 2 :])) is not None:
                    examples[k] = Counterexample(paths, pivot, planned, started)
                else:
                    self.proven, self.counterexamples = True, {}
                    self.follow(k)
        return self.proven

    def withdraw(self) -> None:
        """Give up the proof, because the bounds were wrong."""
        if self.proven:
            self.proven = False
            self.follow(0)
