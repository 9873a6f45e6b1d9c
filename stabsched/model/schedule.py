"""A schedule: the order of work on each machine, and what follows from it in a scenario."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .drawn import Drawn
from .errors import InputError
from .exact import Array, Exact, Numbers, common, listed, ratio

if TYPE_CHECKING:
    from .instance import Instance


def route_arcs(shop: Instance) -> list[tuple[int, int]]:
    """The arcs that every schedule has: along the routes, and the added precedences."""
    inner = np.flatnonzero(np.diff(shop.job_of) == 0).tolist()
    return [(op, op + 1) for op in inner] + list(shop.arcs)


def topological(shop: Instance, arcs: Iterable[tuple[int, int]], what: str) -> Array:
    """The operations in an order that respects the routes and `arcs`, or an error that names a circuit."""
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(shop.size), ()))
    for before, after in (*route_arcs(shop), *arcs):
        sorter.add(after, before)
    try:
        return np.array(list(sorter.static_order()))
    except CycleError as error:
        circuit = " → ".join(map(shop.operation, error.args[1][:30]))
        raise InputError(f"{what} form a circuit: {circuit}. Reverse one of these.") from None


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(Drawn):
    """The order of work on each machine; every operation starts as early as that allows.

    It is immutable and hashable. Make one with `Instance.schedule`.

    Examples
    --------
    >>> plan = ss.Instance.flow_shop([[3, 4], [5, 2]]).schedule(["J1", "J2"])
    >>> plan.sequences
    {'M1': ('J1', 'J2'), 'M2': ('J1', 'J2')}
    >>> plan.order
    ('J1', 'J2')
    """

    instance: Instance
    dispatch: Array  # every operation, each after all those that it waits for

    def __post_init__(self) -> None:
        self.dispatch.flags.writeable = False

    @classmethod
    def by_job(cls, shop: Instance, jobs: Array) -> Schedule:
        """Every machine takes the jobs, given as positions, in this order. Added precedences go unchecked."""
        lengths = np.diff(shop.first)[jobs]
        return cls(
            shop, np.repeat(shop.first[jobs] - np.cumsum(lengths) + lengths, lengths) + np.arange(shop.size)
        )

    @classmethod
    def by_machine(cls, shop: Instance, queues: Iterable[Sequence[int]]) -> Schedule:
        """Each machine takes its operations in this order."""
        arcs = [arc for queue in queues for arc in pairwise(queue)]
        return cls(shop, topological(shop, arcs, "The routes and these orders"))

    @classmethod
    def named(cls, shop: Instance, order: Any) -> Schedule:
        """What `Instance.schedule` returns."""
        if isinstance(order, Schedule):
            return order.on(shop)
        if not isinstance(order, Mapping):
            jobs = [shop.position(job) for job in listed(order, "the job order")]
            if len(shop.machines) != 1 or len(jobs) <= len(shop.weights):
                _check_visits(shop, jobs, range(len(shop.weights)), "The order")
                plan = cls.by_job(shop, np.array(jobs))
                return cls.by_machine(shop, [q.tolist() for q in plan.queues]) if shop.arcs else plan
            order = {shop.machines[0]: map(shop.job, jobs)}
        given = {str(machine): jobs for machine, jobs in order.items()}
        if unknown := sorted(given.keys() - set(shop.machines)):
            raise InputError(
                f"There is no machine {unknown[0]!r}. The machines are {', '.join(shop.machines)}."
            )
        queues = []
        for machine, ops in zip(shop.machines, cls(shop, np.arange(shop.size)).queues):
            jobs = [shop.position(job) for job in listed(given.get(machine, ()), f"the jobs of {machine}")]
            _check_visits(shop, jobs, shop.job_of[ops].tolist(), f"The list for {machine}")
            queue = np.empty_like(ops)
            queue[np.argsort(jobs, kind="stable")] = ops
            queues.append(queue.tolist())
        return cls.by_machine(shop, queues)

    def on(self, shop: Instance) -> Schedule:
        """The same orders of work, in a shop that differs only in its numbers.

        Examples
        --------
        >>> shop = ss.Instance.single_machine([4, 6])
        >>> shop.schedule(["J1", "J2"]).on(shop.with_bounds([1, 1])).value()
        3
        """
        if not self.instance.same_shop(shop):
            raise InputError(
                "This schedule belongs to a shop with other jobs or routes. Build it from this one."
            )
        return self if shop is self.instance else Schedule(shop, self.dispatch)

    @cached_property
    def queues(self) -> tuple[Array, ...]:
        """Each machine's operations, in order."""
        machine = self.instance.machine_of[self.dispatch]
        grouped = self.dispatch[np.argsort(machine, kind="stable")]
        grouped.flags.writeable = False
        ends = np.cumsum(np.bincount(machine + 1))
        return tuple(grouped[start:end] for start, end in pairwise(ends))

    @property
    def arcs(self) -> list[tuple[int, int]]:
        """The pairs of operations that follow each other on a machine."""
        return [arc for queue in self.queues for arc in pairwise(queue.tolist())]

    @property
    def sequences(self) -> dict[str, tuple[str, ...]]:
        """Each machine's jobs, in order."""
        return dict(zip(self.instance.machines, self._names))

    @cached_property
    def order(self) -> tuple[str, ...] | None:
        """The one job order, where all machines share it; otherwise None."""
        return self._names[0] if len(set(self._names)) == 1 else None

    @cached_property
    def _names(self) -> list[tuple[str, ...]]:
        shop = self.instance
        return [tuple(shop.jobs[job] for job in shop.job_of[queue].tolist()) for queue in self.queues]

    @cached_property
    def _waits_for(self) -> list[list[int]]:
        before: list[list[int]] = [[] for _ in range(self.instance.size)]
        for tail, head in (*route_arcs(self.instance), *self.arcs):
            before[head].append(tail)
        return before

    def times(self, p: Any = None) -> tuple[Numbers, Numbers]:
        """When each operation starts and ends in the scenario `p`.

        Examples
        --------
        >>> ss.Instance.single_machine([4, 6]).schedule(["J2", "J1"]).times()
        ((6, 0), (10, 6))
        """
        shop = self.instance
        (length, release), unit = common(shop.scenario(p), shop.release)
        if shop.kind == "single machine" and not release.any():
            end = np.empty_like(length)
            end[self.dispatch] = np.cumsum(length[self.dispatch])
        else:
            ends, lengths, waits_for = release[shop.job_of].tolist(), length.tolist(), self._waits_for
            for op in self.dispatch.tolist():
                ends[op] = max([ends[op], *(ends[other] for other in waits_for[op])]) + lengths[op]
            end = np.array(ends, dtype=object)
        return Numbers.over(end - length, unit), Numbers.over(end, unit)

    def value(self, p: Any = None, objective: str | None = None) -> Exact:
        """The objective in the scenario `p`, by default at the midpoints.

        Examples
        --------
        >>> plan = ss.Instance.flow_shop([[3, 4], [5, 2]]).schedule(["J1", "J2"])
        >>> plan.value(), plan.value([1, 1, 1, 1], "flow_time")
        (10, 5)
        """
        objective = self.instance.objective(objective)
        costs, unit = self._costs(self.times(p)[1], objective)
        return ratio(costs.sum() if objective == "flow_time" else costs.max(), unit)

    def _costs(self, end: Numbers, objective: str) -> tuple[Array, int]:
        """Each job's term of the objective, over one denominator."""
        shop = self.instance
        done = end.take(shop.first[1:] - 1)
        if objective == "flow_time":
            return done.scaled[0] * shop.weights.scaled[0], done.scaled[1] * shop.weights.scaled[1]
        return (done - shop.due if objective == "max_lateness" else done).scaled

    def critical_path(self, p: Any = None, objective: str | None = "makespan") -> tuple[int, ...]:
        """Rows of `to_frame` that run back to back up to the end of the job with the largest term.

        Examples
        --------
        >>> ss.Instance.flow_shop([[3, 4], [5, 2]]).schedule(["J1", "J2"]).critical_path()
        (0, 2, 3)
        """
        starts, ends = self.times(p)
        start, end = starts.scaled[0], ends.scaled[0]
        job = np.argmax(self._costs(ends, self.instance.objective(objective))[0])
        path = [int(self.instance.first[job + 1] - 1)]
        while tight := [op for op in self._waits_for[path[-1]] if end[op] == start[path[-1]]]:
            path.append(tight[0])
        return tuple(reversed(path))

    def to_frame(self, p: Any = None) -> pd.DataFrame:
        """A row for each operation, in the order of `Instance.to_frame`, with its start and end.

        Examples
        --------
        >>> ss.Instance.single_machine([4, 6]).schedule(["J2", "J1"]).to_frame()
          job machine  start  end
        0  J1      M1      6   10
        1  J2      M1      0    6
        """
        shop, (start, end) = self.instance, self.times(p)
        jobs, machines = np.array(shop.jobs, dtype=object), np.array([*shop.machines, None], dtype=object)
        columns = {"job": jobs[shop.job_of], "machine": machines[shop.machine_of]}
        return pd.DataFrame(columns | {"start": start.column(), "end": end.column()})

    def gantt(self, p: Any = None, **options: Any) -> Any:
        """The Gantt chart in the scenario `p`, with its critical path.

        Examples
        --------
        >>> chart = ss.Instance.flow_shop([[3, 4], [5, 2]]).schedule(["J1", "J2"]).gantt()
        >>> chart.properties(width=300).width
        300
        """
        return self.chart(p=p, **options)

    @cached_property
    def key(self) -> bytes:
        """What tells this schedule from the others of its shop."""
        return b"".join(queue.astype(np.int64).tobytes() for queue in self.queues)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return self.key == other.key and self.instance == other.instance

    def __hash__(self) -> int:
        return hash(self.key)

    def __str__(self) -> str:
        shop = self.instance
        jobs = [shop.job_of[queue] for queue in self.queues]
        lines = [", ".join(map(shop.job, row[:40])) + ", …" * (len(row) > 40) for row in jobs]
        if jobs and all(np.array_equal(row, jobs[0]) for row in jobs):
            return lines[0]
        return (
            "; ".join(f"{machine}: {line}" for machine, line in zip(shop.machines, lines))
            or "all jobs at once"
        )


def _check_visits(shop: Instance, named: list[int], needed: Iterable[int], where: str) -> None:
    have, need = Counter(named), Counter(needed)
    if have != need:
        job = min((have - need) + (need - have))
        raise InputError(f"{where} names {shop.job(job)} {have[job]} time(s). Name it {need[job]} time(s).")
