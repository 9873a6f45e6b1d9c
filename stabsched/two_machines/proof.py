"""The search, during a day, for an order of one route that is optimal in every scenario still possible.

The exact test takes a pass over all jobs. When it fails it leaves a counterexample, which is kept up to date
in O(log n) a report. The test runs again only once the counterexample has lapsed, so no proof comes late.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..model.exact import Array
from .regret import MakespanTree, Paths, span
from .routes import Routes


class Doubt:
    """A scenario that is still possible, a path of an order, and a rival schedule that the path leads."""

    def __init__(self, paths: Paths, pivot: int, planned: Array, started: int) -> None:
        routes, times = paths.routes, paths.scenario(pivot)
        self.times, self.machine_of = times.tolist(), routes.shop.machine_of.tolist()
        self.loads = [int(times[routes.shop.machine_of == machine].sum()) for machine in (0, 1)]
        self.path, self.length = set(paths.path(pivot).tolist()), int(times[paths.path(pivot)].sum())
        rival = routes.johnson(times)
        rival[paths.machine] = self._sturdy(rival[paths.machine], times, paths, planned, started)
        self.trees = [MakespanTree(times[jobs], times[jobs + 1]) for jobs in rival]
        self.place = {job: k for jobs in rival for k, job in enumerate(jobs.tolist())}
        # Once the pivot has started, the path is the same for every order of the jobs that have not.
        self.pivot = None if pivot < started else int(paths.order[pivot])
        self.ahead = set(paths.order[started:pivot].tolist())

    def _sturdy(self, best: Array, times: Array, paths: Paths, planned: Array, started: int) -> Array:
        """A rival that later reports should not upset, if one wins too; otherwise the `best`.

        It takes the jobs whose times will be known soon between its early and late jobs, where the queue for
        the second machine is longest.
        """
        side = np.where(times[best] <= times[best + 1], 0, 2)
        unknown = (paths.lower[best] < paths.upper[best]) | (paths.lower[best + 1] < paths.upper[best + 1])
        soon = (len(best) - started) // 2
        while soon > 16:
            moved = unknown & np.isin(best, planned[: started + soon])
            rival = best[np.argsort(np.where(moved, 1, side), kind="stable")]
            if span(times[rival], times[rival + 1]) < self.length:
                return rival
            soon //= 8
        return best

    def stands(self) -> bool:
        """Whether the path still leads."""
        return self.length > max(*self.loads, self.trees[0].makespan, self.trees[1].makespan)

    def narrow(self, op: int, lower: int, finished: bool) -> None:
        """Keep the scenario possible, now that `op` takes at least `lower`; just that, if `finished`."""
        change = lower - self.times[op]
        if change > 0 or (change and finished):
            self.times[op] = lower
            self.loads[self.machine_of[op]] += change
            self.length += change * (op in self.path)
            if (job := op if op in self.place else op - 1) in self.place:
                self.trees[self.machine_of[job]].set(self.place[job], self.times[job], self.times[job + 1])

    def start(self, job: int) -> None:
        """Keep the path one of the order, now that `job` goes before all jobs that have not started."""
        if job == self.pivot:
            self.pivot = None
            for overtaken in self.ahead:
                self._swap(overtaken, overtaken + 1)
        elif job in self.ahead:
            self.ahead.remove(job)
        elif self.pivot is not None:
            self._swap(job + 1, job)

    def _swap(self, out: int, into: int) -> None:
        self.path ^= {out, into}
        self.length += self.times[into] - self.times[out]


class Lane:
    """The jobs that go from `machine` to the other: those started, and `candidates` for ordering the rest.

    The first candidate is followed until one is proven.
    """

    def __init__(self, routes: Routes, machine: int, candidates: Iterable[Array]) -> None:
        self.routes, self.machine = routes, machine
        self.candidates = list({order.tobytes(): order for order in candidates}.values())
        self.started: list[int] = []
        self.waiting = np.ones(routes.shop.size, dtype=bool)
        self.doubts: dict[int, Doubt] = {}
        self.proven = False
        self.follow(0)

    def follow(self, candidate: int) -> None:
        """Take the jobs from now on in this candidate's order."""
        self.followed = candidate
        self.queue: Iterator[int] = (job for job in self.candidates[candidate].tolist() if self.waiting[job])

    def order(self, candidate: int | None = None) -> Array:
        """The jobs that have started, then the rest; by default as they are planned."""
        jobs = self.candidates[self.followed if candidate is None else candidate]
        return np.concatenate([np.array(self.started, dtype=np.int64), jobs[self.waiting[jobs]]])

    def start(self) -> int | None:
        """Start the next job, if one is left."""
        if (job := next(self.queue, None)) is not None:
            self.started.append(job)
            self.waiting[job] = False
            for doubt in self.doubts.values():
                doubt.start(job)
        return job

    def prove(self, bounds: Callable[[], tuple[Array, Array]]) -> bool:
        """Whether some candidate has no path that can lead the optimum. If so, it is followed."""
        self.doubts = {k: doubt for k, doubt in self.doubts.items() if doubt.stands()}
        for k in range(len(self.candidates)):
            if self.proven or any(doubt.pivot is None for doubt in self.doubts.values()):
                break
            if k not in self.doubts:
                paths = Paths(self.routes, self.machine, self.order(k), *bounds())
                planned, started = self.order(), len(self.started)
                if (pivot := paths.lasting(planned[(started + len(planned)) // 2 :])) is not None:
                    self.doubts[k] = Doubt(paths, pivot, planned, started)
                else:
                    self.proven, self.doubts = True, {}
                    self.follow(k)
        return self.proven

    def withdraw(self) -> None:
        """Give up the proof, because the bounds were wrong."""
        if self.proven:
            self.proven = False
            self.follow(0)
