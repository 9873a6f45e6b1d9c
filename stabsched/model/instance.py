"""A shop: jobs, their routes, and bounds on every processing time."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .errors import InputError
from .exact import Array, Numbers, compare, exact, listed, show
from .late import late
from .schedule import Schedule, topological

OBJECTIVES = ("makespan", "flow_time", "max_lateness")
Step = tuple[Any, int]  # a job, and a step of its route counted from 1


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable table of operations, job by job in route order.

    Build one with `single_machine`, `flow_shop`, `job_shop`, `from_frame` or `stabsched.read`.

    Attributes
    ----------
    jobs, machines : tuple of str
    lower, upper, midpoint : Numbers
        Scenarios: a time for each operation.
    weights, release, due : Numbers
        A value for each job. `due` is None in a shop without due dates.

    Examples
    --------
    >>> ss.Instance.flow_shop([[3, 4], [5, 2]]).widen(0.1)
    A flow shop of 2 jobs on 2 machines; 4 of its 4 times are uncertain.
    """

    labels: tuple[str, ...] | None  # None stands for J1, J2, …, which a million jobs may never need
    machines: tuple[str, ...]
    first: Array  # job j owns the operations first[j] to first[j + 1] − 1
    machine_of: Array  # −1 where an operation needs none
    lower: Numbers
    upper: Numbers
    weights: Numbers
    release: Numbers
    due: Numbers | None
    arcs: tuple[tuple[int, int], ...]  # added precedences, between operations

    @classmethod
    def single_machine(cls, lower: Any, upper: Any = None, **keywords: Any) -> Instance:
        """One machine, and one time for each job. The keywords are those of `job_shop`.

        Examples
        --------
        >>> ss.Instance.single_machine([4, 6], [5, 9], weights=[2, 1]).midpoint
        (4.5, 7.5)
        """
        lower = listed(lower, "the lower bounds")
        count = len(lower)
        return cls.build(np.ones(count, int), np.zeros(count, int), ["M1"], lower, upper, **keywords)

    @classmethod
    def flow_shop(cls, lower: Any, upper: Any = None, *, machines: Any = None, **keywords: Any) -> Instance:
        """A row for each job and a column for each machine, which `machines` may name.

        Machines may take the jobs in different orders. The other keywords are those of `job_shop`.

        Examples
        --------
        >>> ss.Instance.flow_shop([[3, 4], [5, 2]], machines=["Saw", "Drill"]).machines
        ('Saw', 'Drill')
        """
        lower = listed(lower, "the lower bounds")
        width = len(listed(lower[0], "each job's times")) if len(lower) else 0
        default = [f"M{i + 1}" for i in range(width)]
        names = default if machines is None else _labels(machines, width, "machine")
        lengths, routes = np.full(len(lower), width), np.tile(np.arange(width), len(lower))
        return cls._from_rows(lengths, routes, names, lower, upper, keywords)

    @classmethod
    def job_shop(cls, routes: Any, lower: Any, upper: Any = None, **keywords: Any) -> Instance:
        """Jobs with routes of their own, which may skip or repeat a machine.

        Parameters
        ----------
        routes : list of lists
            Each job's machines in order. None marks an operation that needs no machine.
        lower, upper : lists of lists
            Bounds on the times, shaped like `routes`. Without `upper` the times are fixed.
        jobs, weights, release, due : lists, optional
            A label, weight, release date or due date for each job.
        precedences : list, optional
            Pairs ``((job, step), (job, step))``, steps from 1: the first ends before the second starts.

        Examples
        --------
        >>> ss.Instance.job_shop([["Saw", None, "Drill"], ["Drill"]], [[3, 1, 4], [5]], jobs=["Door", "Lid"])
        A job shop of 2 jobs on 2 machines; its 4 times are fixed.
        """
        routes = [listed(route, "each route") for route in listed(routes, "the routes")]
        index: dict[str, int] = {}
        used = [-1 if m is None else index.setdefault(str(m), len(index)) for route in routes for m in route]
        lengths = np.array([len(route) for route in routes], dtype=int)
        return cls._from_rows(
            lengths, used, _labels(list(index), len(index), "machine"), lower, upper, keywords
        )

    @classmethod
    def _from_rows(
        cls, lengths: Array, used: Any, names: Sequence[str], lower: Any, upper: Any, keywords: dict[str, Any]
    ) -> Instance:
        if keywords.get("jobs") is not None:
            keywords["jobs"] = _labels(keywords["jobs"], len(lengths), "job")
        flat = [_flat(rows, lengths, keywords.get("jobs")) for rows in (lower, upper) if rows is not None]
        return cls.build(lengths, used, names, *flat, **keywords)

    @classmethod
    def build(
        cls,
        lengths: Any,
        machine_of: Any,
        machines: Sequence[str],
        lower: Any,
        upper: Any = None,
        *,
        jobs: Any = None,
        weights: Any = None,
        release: Any = None,
        due: Any = None,
        precedences: Iterable[tuple[Step, Step]] | None = None,
    ) -> Instance:
        """Check flat arrays and make a shop of them. Every constructor and reader ends here.

        `lengths` counts each job's operations, and `machine_of` holds positions in `machines`, or −1.

        Examples
        --------
        >>> ss.Instance.build([2, 1], [0, 1, 1], ["Saw", "Drill"], [3, 4, 5]).kind
        'job shop'
        """
        count = len(lengths)
        if not count:
            raise InputError("The shop has no jobs. Give at least one.")
        first = np.concatenate([[0], np.cumsum(lengths)])
        names, used = _in_standard_order(machines, np.asarray(machine_of, dtype=np.int64))
        first.flags.writeable = used.flags.writeable = False
        labels = None if jobs is None else _labels(jobs, count, "job")
        ones, zeros = Numbers.of(np.ones(count)), Numbers.of(np.zeros(count))
        shop = cls(labels, names, first, used, zeros, zeros, ones, zeros, None, ())
        if (idle := np.flatnonzero(np.diff(first) == 0)).size:
            raise InputError(f"{shop.job(idle[0])} has no operations. Give it one, or leave it out.")
        given = {
            "weights": (weights, "weight"),
            "release": (release, "release date"),
            "due": (due, "due date"),
        }
        changes: dict[str, Any] = {
            name: Numbers.row(values, count, what, shop.job)
            for name, (values, what) in given.items()
            if values is not None
        }
        shop = replace(shop, arcs=shop._read_arcs(precedences), **changes).with_bounds(lower, upper)
        if shop.arcs:
            topological(shop, [], "The precedences")
        return shop

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Instance:
        """A shop from a table, in any of the layouts that `stabsched.read` takes.

        Examples
        --------
        >>> shop = ss.Instance.flow_shop([[3, 4], [5, 2]]).widen(0.1)
        >>> ss.Instance.from_frame(shop.to_frame()) == shop
        True
        """
        return late("table").from_frame(frame)

    def to_frame(self) -> pd.DataFrame:
        """A row for each operation. ``weight, release, due, after`` appear where they are used.

        Examples
        --------
        >>> ss.Instance.single_machine([4, 6], [5, 9]).to_frame()
          job machine  lower  upper
        0  J1      M1      4      5
        1  J2      M1      6      9
        """
        return late("table").to_frame(self)

    def with_bounds(self, lower: Any, upper: Any = None) -> Instance:
        """The same shop with these bounds, each a scenario. Without `upper` the times are fixed.

        Examples
        --------
        >>> ss.Instance.single_machine([4, 6]).with_bounds([1, 2], [3, 4]).midpoint
        (2, 3)
        """
        lower = self.scenario(listed(lower, "the lower bounds"), "time" if upper is None else "lower bound")
        upper = lower if upper is None else self.scenario(upper, "upper bound")
        if upper is not lower and (wrong := np.flatnonzero(compare(lower, upper) > 0)).size:
            op = int(wrong[0])
            raise InputError(
                f"{self.operation(op)}: the lower bound {show(lower[op])} is above "
                f"the upper bound {show(upper[op])}. Swap them."
            )
        return replace(self, lower=lower, upper=upper)

    def widen(self, share: Any) -> Instance:
        """The same shop with lower bounds this share lower, but not below 0, and upper bounds as much higher.

        Examples
        --------
        >>> ss.Instance.single_machine([20], [40]).widen(0.05).upper
        (42)
        """
        share = exact(share, "The share to widen by")
        if share < 0:
            raise InputError(f"Cannot widen by {show(share)}. Give a share of 0 or more, such as 0.05.")
        return replace(self, lower=self.lower * max(1 - share, 0), upper=self.upper * (1 + share))

    def schedule(self, order: Iterable[Any] | Mapping[Any, Iterable[Any]]) -> Schedule:
        """A schedule, from one job order for all machines or from ``{machine: jobs}``.

        In a machine's list, a job that visits it twice is named twice.

        Examples
        --------
        >>> ss.Instance.flow_shop([[3, 4], [5, 2]]).schedule(["J2", "J1"]).value()
        12
        """
        return Schedule.named(self, order)

    def scenario(self, p: Any = None, what: str = "time") -> Numbers:
        """`p` checked and made exact: a time for each operation, by default the midpoints.

        Examples
        --------
        >>> ss.Instance.flow_shop([[3, 4], [5, 2]]).scenario([0.1, 4, 5, "1/3"])
        (0.1, 4, 5, 1/3)
        """
        if p is None:
            return self.midpoint
        p = listed(p, f"the {what}s")
        if len(p) == len(self.weights) and not isinstance(p, Numbers) and np.ndim(p[0]):
            p = _flat(p, np.diff(self.first), self.labels)
        return Numbers.row(p, self.size, what, self.operation)

    def inside(self, p: Any) -> Numbers:
        """The scenario `p`, or an error that names a time outside its bounds."""
        p = self.scenario(p)
        if (out := np.flatnonzero((compare(p, self.lower) < 0) | (compare(p, self.upper) > 0))).size:
            op = int(out[0])
            raise InputError(
                f"{self.operation(op)}: the time {show(p[op])} lies outside its bounds, "
                f"{show(self.lower[op])} to {show(self.upper[op])}. Change the time or widen the bounds."
            )
        return p

    def objective(self, name: str | None = None) -> str:
        """The objective `name`, checked. The default is flow time on one machine and makespan elsewhere."""
        if name is None:
            return "flow_time" if len(self.machines) == 1 else "makespan"
        if name not in OBJECTIVES:
            raise InputError(f"There is no objective {name!r}. Choose from {', '.join(OBJECTIVES)}.")
        if name == "max_lateness" and self.due is None:
            raise InputError("max_lateness needs due dates. Give each job one, with due= or a due column.")
        return name

    @cached_property
    def jobs(self) -> tuple[str, ...]:
        return self.labels or tuple(map(self.job, range(len(self.weights))))

    @cached_property
    def midpoint(self) -> Numbers:
        return self.lower if self.lower is self.upper else (self.lower + self.upper) / 2

    @cached_property
    def uncertain(self) -> Array:
        """For each operation, whether its bounds differ."""
        return compare(self.lower, self.upper) < 0

    @cached_property
    def job_of(self) -> Array:
        """Each operation's job, as a position."""
        return np.repeat(np.arange(len(self.weights)), np.diff(self.first))

    @property
    def size(self) -> int:
        """The number of operations."""
        return len(self.machine_of)

    @property
    def precedences(self) -> tuple[tuple[Step, Step], ...]:
        """The added precedences, as `job_shop` takes them."""
        return tuple((self.step(before), self.step(after)) for before, after in self.arcs)

    @cached_property
    def kind(self) -> str:
        """One of "single machine", "flow shop", "job shop" and "general shop"."""
        if self.arcs:
            return "general shop"
        width = len(self.machines)
        if np.all(np.diff(self.first) == width) and np.all(
            self.machine_of.reshape(-1, width) == range(width)
        ):
            return "single machine" if width == 1 else "flow shop"
        return "job shop"

    def job(self, position: Any) -> str:
        """The label of the job at this position."""
        return self.labels[position] if self.labels else f"J{position + 1}"

    def step(self, op: int) -> Step:
        """An operation as its job and its step, from 1."""
        job = self.job_of[op]
        return self.job(job), int(op - self.first[job] + 1)

    def operation(self, op: int) -> str:
        """An operation in words."""
        (job, step), machine, j = self.step(op), self.machine_of[op], self.job_of[op]
        if machine < 0:
            return f"{job}, step {step}"
        again = np.count_nonzero(self.machine_of[self.first[j] : self.first[j + 1]] == machine) > 1
        return f"{job} on {self.machines[machine]}" + f" (step {step})" * bool(again)

    def position(self, job: Any) -> int:
        """Where this job stands in `jobs`."""
        try:
            return self._positions[str(job)]
        except KeyError:
            raise InputError(f"There is no job {job!r}. The jobs are {_some(self.jobs)}.") from None

    def same_shop(self, other: Instance) -> bool:
        """Whether the two have the same schedules, whatever their numbers."""
        return self is other or (
            (self.machines, self.arcs) == (other.machines, other.arcs)
            and np.array_equal(self.first, other.first)
            and np.array_equal(self.machine_of, other.machine_of)
            and (self.labels is other.labels or self.jobs == other.jobs)
        )

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {job: i for i, job in enumerate(self.jobs)}

    def _read_arcs(self, precedences: Iterable[tuple[Step, Step]] | None) -> tuple[tuple[int, int], ...]:
        def find(job: Any, step: int) -> int:
            j = self.position(job)
            steps = int(self.first[j + 1] - self.first[j])
            if step not in range(1, steps + 1):
                raise InputError(f"A precedence names step {step!r} of {job}, whose steps are 1 to {steps}.")
            return int(self.first[j] + step - 1)

        try:
            pairs = [((a, s), (b, t)) for (a, s), (b, t) in precedences or ()]
        except (TypeError, ValueError):
            raise InputError(
                'Write each precedence as (("J1", 2), ("J3", 1)): two (job, step) pairs.'
            ) from None
        return tuple(sorted({(find(*before), find(*after)) for before, after in pairs}))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        names = ("lower", "upper", "weights", "release", "due")
        return self is other or (
            self.same_shop(other) and all(getattr(self, name) == getattr(other, name) for name in names)
        )

    def __hash__(self) -> int:
        return hash((self.machines, self.size, self.lower[0], self.upper[-1]))

    def __repr__(self) -> str:
        jobs, machines, uncertain = len(self.weights), len(self.machines), int(self.uncertain.sum())
        what = f"{jobs:,} job{'s' * (jobs != 1)} on {machines} machine{'s' * (machines != 1)}"
        kind = "shop" if self.kind == "single machine" else self.kind
        if self.size == 1:
            return f"A {kind} of {what}; its one time is {'uncertain' if uncertain else 'fixed'}."
        if not uncertain:
            return f"A {kind} of {what}; its {self.size:,} times are fixed."
        return f"A {kind} of {what}; {uncertain:,} of its {self.size:,} times are uncertain."


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:10]) + ", …" * (len(names) > 10)


def _labels(values: Any, count: int, what: str) -> tuple[str, ...]:
    labels = tuple("" if value is None else str(value) for value in listed(values, f"the {what} labels"))
    if len(labels) != count:
        raise InputError(f"{len(labels)} {what} labels were given for {count} {what}s.")
    if not all(map(str.strip, labels)):
        raise InputError(f"A {what} has an empty label. Name each {what}.")
    if len(set(labels)) < count:
        raise InputError(f"Two {what}s are called {Counter(labels).most_common(1)[0][0]!r}. Rename one.")
    return labels


def _flat(rows: Any, lengths: Array, jobs: Sequence[str] | None) -> Any:
    """Rows of times as one list, once their lengths are seen to fit the routes."""
    rows = listed(rows, "the times")
    if len(rows) != len(lengths):
        raise InputError(f"{len(rows)} rows of times were given for {len(lengths)} jobs.")
    if getattr(rows, "ndim", 0) == 2 and np.all(lengths == rows.shape[1]):
        return rows.ravel()
    rows = [listed(row, "each job's times") for row in rows]
    for j, (row, length) in enumerate(zip(rows, lengths.tolist())):
        if len(row) != length:
            job = jobs[j] if jobs else f"J{j + 1}"
            raise InputError(f"{job} has {length} operations but {len(row)} times. Give one time for each.")
    return list(chain.from_iterable(rows))


def _in_standard_order(machines: Sequence[str], used: Array) -> tuple[tuple[str, ...], Array]:
    """Machines in an order that depends on the table alone, so that equal shops hold equal arrays.

    It is the order of first use, except that M1, M2, … go by number where no one route takes them all
    in every job.
    """
    seen = [int(m) for m in pd.unique(used) if m >= 0]
    one_route = bool(seen) and len(used) % len(seen) == 0 and np.all(used.reshape(-1, len(seen)) == seen)
    if not one_route and all(re.fullmatch(r"M[0-9]{1,9}", machines[m]) for m in seen):
        seen.sort(key=lambda m: int(machines[m][1:]))
    renumbered = np.full(len(machines) + 1, -1)
    renumbered[seen] = range(len(seen))
    return tuple(machines[m] for m in seen), renumbered[used]
