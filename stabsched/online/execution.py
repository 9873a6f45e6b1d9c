"""The on-line phase (survey 5.7): run a day, learn the times as operations finish, and prove the plan."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..model.drawn import Drawn
from ..model.errors import InputError
from ..model.exact import Array, Exact, exact, ratio
from ..model.instance import Instance
from ..model.ranking import ranks
from ..model.schedule import Schedule
from ..model.vectors import Numbers, common
from ..model.words import show
from ..two_machines.proof import Lane
from ..two_machines.regret import Paths, least_span
from ..two_machines.routes import Routes, jackson
from ..two_machines.solution import j_solution


@dataclass(frozen=True, slots=True)
class Event:
    """A line of the log. `kind` is "start", "finish", "plan", "proof", "warning" or "withdrawn"."""

    time: Exact
    kind: str
    job: str | None
    machine: str | None
    text: str

    def __str__(self) -> str:
        return f"At {show(self.time)}: {self.text}"


class Execution(Drawn):
    """A day on two machines, step by step: ask what to start, and report what has finished.

    Operations start by themselves as soon as they can. The plan is Jackson's rule at the midpoints. It
    changes only to an order that is proven, so while times keep their bounds no day is longer for the change.
    A proof says that the whole plan has no regret in any scenario that is still possible.

    Parameters
    ----------
    instance : Instance
        Two machines, each visited at most once by a job, with no release dates or added precedences.

    Attributes
    ----------
    instance : Instance
    proven : bool
        Whether the plan is known to be optimal, whatever the remaining times are within their bounds.
    proven_at : number or None
        When the standing proof was found. None without one, or if it came only as the day ended.
    reason : str
        Why the plan is proven, or why not.

    Examples
    --------
    >>> day = ss.Execution(ss.load("example-2009"))
    >>> day.to_start()
    {'M1': 'J2'}
    >>> day.finish("J2", "M1", at=2)
    >>> day.to_start(), day.proven
    ({'M1': 'J1', 'M2': 'J2'}, True)

    References
    ----------
    Sotskov and Werner (2013), sections 5.6 to 5.8.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self._routes = instance, Routes.of(instance)
        self.proven = False
        self.proven_at: Exact | None = None
        self.reason = "In some scenario that is still possible, another order does better."
        # Times are whole numbers of 1/unit, and the unit grows when a report has more digits.
        (self._lower, self._upper), self._unit = common(instance.lower, instance.upper)
        self._now, self._finished = 0, [False] * instance.size
        self._left = instance.size
        self._running: dict[int, tuple[int, int]] = {}  # machine: (operation, start)
        self._overdue: int | None = None  # an operation that has run past its upper bound
        self._taken = [0, 0]  # how many operations each machine has started after those of its own route
        self._log: list[Event] = []
        solution = j_solution(instance)
        self._theorem_12 = solution.single
        self._lanes = [
            Lane(self._routes, m, orders) for m, orders in enumerate(self._candidates(solution.best()))
        ]
        self._note("plan", "The plan is the order that is optimal at the midpoints.")
        self._decide()

    def _candidates(self, member: Schedule) -> list[tuple[Array, ...]]:
        """Each route's orders: for the midpoints, then for the corners that Lemmas 20 to 22 look at."""
        shop, routes = self.instance, self._routes
        lower, upper = ranks(shop.lower, shop.upper)
        first = np.isin(np.arange(shop.size), shop.first)
        corners = np.where(first, upper, lower), np.where(first, lower, upper), upper
        return list(zip(routes.orders(jackson(shop)), routes.orders(member), *map(routes.johnson, corners)))

    @property
    def now(self) -> Exact:
        """The time of the latest report."""
        return ratio(self._now, self._unit)

    @property
    def done(self) -> bool:
        """Whether every operation has finished."""
        return not self._left

    @property
    def running(self) -> dict[str, str]:
        """The job on each machine that is at work."""
        return {self.instance.machines[m]: self._job(op) for m, (op, _) in sorted(self._running.items())}

    def to_start(self) -> dict[str, str]:
        """The job that each machine should start at `now`. One that is at work or must wait is left out.

        Examples
        --------
        >>> ss.Execution(ss.load("three-jobs")).to_start()
        {'M1': 'J3', 'M2': 'J2'}
        """
        running = sorted(self._running.items())
        return {self.instance.machines[m]: self._job(op) for m, (op, start) in running if start == self._now}

    @property
    def plan(self) -> Schedule:
        """What has started, and the rest as it is now planned."""
        return self._routes.schedule([lane.order() for lane in self._lanes])

    @property
    def bounds(self) -> Instance:
        """The shop as it is now known. An operation that is overdue shows the time that it has run so far."""
        lower, upper = self._lower, np.maximum(self._lower, self._upper)
        return self.instance.with_bounds(Numbers.over(lower, self._unit), Numbers.over(upper, self._unit))

    @property
    def log(self) -> tuple[Event, ...]:
        """All that has happened and been decided, in order."""
        return tuple(self._log)

    def to_frame(self) -> pd.DataFrame:
        """The log as a table.

        Examples
        --------
        >>> ss.Execution(ss.load("example-2009")).to_frame().kind.tolist()
        ['plan', 'start']
        """
        times = Numbers.of([event.time for event in self._log]).column()
        words = {name: [getattr(e, name) for e in self._log] for name in ("kind", "job", "machine", "text")}
        return pd.DataFrame({"time": times} | words)

    def finish(self, job: Any, machine: Any, *, at: Any = None, took: Any = None) -> None:
        """Report that `job` has finished on `machine`: `at` this time, or after it `took` this long.

        Report in order of time. A time outside its bounds is accepted with a warning, and any proof is
        withdrawn and sought again. A report that cannot be true raises InputError and changes nothing.

        Examples
        --------
        >>> day = ss.Execution(ss.load("example-2009"))
        >>> day.finish("J2", "M1", took=2.5)
        >>> day.finish("J1", "M1", at=1)
        Traceback (most recent call last):
        stabsched.model.errors.InputError: J1 cannot finish on M1 at 1: it is already 2.5. ...
        """
        shop, job, machine = self.instance, str(job), str(machine)
        shop.position(job)
        if machine not in shop.machines:
            raise InputError(f"There is no machine {machine!r}. The machines are {', '.join(shop.machines)}.")
        if (busy := self.running.get(machine)) != job:
            state = "the day is over" if self.done else f"it is running {busy}" if busy else "it is idle"
            raise InputError(f"{job} cannot finish on {machine}: {state}. Report only what is running.")
        if (at is None) == (took is None):
            raise InputError("Give either at=, the time of finishing, or took=, how long the operation ran.")
        m = shop.machines.index(machine)
        start = ratio(self._running[m][1], self._unit)
        end = exact(at, "The time of finishing") if took is None else start + exact(took, "The time taken")
        if end < self.now:
            raise InputError(
                f"{job} cannot finish on {machine} at {show(end)}: it is already {show(self.now)}. "
                "Check the time, and report operations in the order in which they finish."
            )
        self._refine(end.denominator)
        if warning := self._finish(m, int(end * self._unit)):
            warnings.warn(warning, stacklevel=2)

    def _refine(self, denominator: int) -> None:
        """Make the unit fine enough for times with this denominator."""
        if (factor := denominator // math.gcd(denominator, self._unit)) > 1:
            self._unit, self._now = self._unit * factor, self._now * factor
            self._lower, self._upper = self._lower * factor, self._upper * factor
            self._running = {m: (op, start * factor) for m, (op, start) in self._running.items()}
            for lane in self._lanes:
                lane.doubts.clear()

    def _finish(self, machine: int, end: int) -> str | None:
        """Take a report that can be true, and return the warning that it deserves."""
        op, start = self._running.pop(machine)
        self._now, self._finished[op], self._left = end, True, self._left - 1
        took, warning = end - start, None
        self._note("finish", f"finishes after {show(ratio(took, self._unit))}.", op)
        if not self._lower[op] <= took <= self._upper[op]:
            lower, upper = self.instance.lower[op], self.instance.upper[op]
            what = (
                f"took {show(ratio(took, self._unit))}, outside its bounds, {show(lower)} to {show(upper)}."
            )
            warning = self._note("warning", what, op)
            if op == self._overdue:  # any proof that stands was found without this bound
                self._overdue = None
            else:
                self._withdraw(op)
        self._upper[op] = took
        self._narrow(op, took)
        for other, since in self._running.values():
            if end - since > self._upper[other] and other != self._overdue:
                self._overdue = other
                self._note("warning", "has run past its upper bound, so it may now take any time.", other)
                self._withdraw(other)
            if end - since > self._lower[other]:
                self._narrow(other, end - since)
        if self._left:
            self._decide()
        elif self.proven_at and self.proven_at == self.now:
            self.proven_at = None
        elif not self.proven:
            self.reason = "The day ended before a proof was found."
        return warning

    def _narrow(self, op: int, lower: int) -> None:
        self._lower[op] = lower
        for lane in self._lanes:
            for doubt in lane.doubts.values():
                doubt.narrow(op, lower, self._finished[op])

    def _withdraw(self, op: int) -> None:
        self._theorem_12 = False
        if self.proven:
            self.proven, self.proven_at = False, None
            self.reason = self._note("withdrawn", "broke its bounds, so the proof is withdrawn.", op)
        for lane in self._lanes:
            lane.withdraw()

    def _box(self) -> tuple[Array, Array]:
        """The scenarios that are still possible."""
        upper = self._upper
        if self._overdue is not None:  # once it outlasts all else together, a longer time changes no regret
            upper = upper.copy()
            upper[self._overdue] = self._lower[self._overdue] + upper.sum()
        return self._lower, upper

    def _decide(self) -> None:
        """Seek a proof, then start what can start."""
        if not self.proven:
            for lane in self._lanes:
                followed = lane.followed
                if lane.prove(self._box) and lane.followed != followed:
                    self._note_change(lane, followed)
            if all(lane.proven for lane in self._lanes):
                self.proven, self.proven_at, self.reason = True, self.now, self._why()
                self._note("proof", f"The plan is proven optimal. {self.reason}")
        for machine in (0, 1):
            if machine not in self._running and (op := self._next(machine)) is not None:
                self._running[machine] = op, self._now
                self._note("start", "starts.", op)

    def _note_change(self, lane: Lane, before: int) -> None:
        rest = lane.order()[len(lane.started) :]
        if not np.array_equal(rest, lane.order(before)[len(lane.started) :]):
            jobs = ", ".join(map(self._job, rest[:10])) + ", …" * (len(rest) > 10)
            machine = self.instance.machines[lane.machine]
            self._note(
                "plan", f"The plan changes to an order that cannot lose: {machine} goes on with {jobs}."
            )

    def _why(self) -> str:
        if self._theorem_12:
            rule = "Johnson" if self.instance.kind == "flow shop" else "Jackson"
            return f"One order follows {rule}'s rule in every scenario, and the plan is as good (Theorem 12)."
        paths = [Paths(self._routes, lane.machine, lane.order(), *self._box()) for lane in self._lanes]
        if machines := paths[0].bottlenecks() & paths[1].bottlenecks():
            return (
                f"In every scenario still possible, the day lasts no longer than the work of "
                f"{self.instance.machines[min(machines)]} forces it to under any schedule."
            )
        return "No order does better in any scenario still possible: the maximum regret is 0."

    def _next(self, machine: int) -> int | None:
        """Take the machine's next operation off its list, if that can start."""
        if (job := self._lanes[machine].start()) is not None:
            return job
        alone, arriving = self._routes.alone[machine], self._lanes[1 - machine].started
        k = self._taken[machine] - len(alone)
        if k >= len(arriving) or (k >= 0 and not self._finished[arriving[k]]):
            return None
        self._taken[machine] += 1
        return int(alone[k]) if k < 0 else arriving[k] + 1

    def _job(self, op: int) -> str:
        return self.instance.job(int(self.instance.job_of[op]))

    def _note(self, kind: str, text: str, op: int | None = None) -> str:
        job = machine = None
        if op is not None:
            job, machine = self._job(op), self.instance.machines[self.instance.machine_of[op]]
            text = f"{job} on {machine} {text}"
        self._log.append(Event(self.now, kind, job, machine, text))
        return text

    def _over(self) -> None:
        if self._left:
            raise InputError(
                "The day is not over. Report the remaining operations, or look at plan and bounds."
            )

    @property
    def schedule(self) -> Schedule:
        """The schedule that was run, once the day is over."""
        self._over()
        return self.plan

    @property
    def p(self) -> Numbers:
        """The times that the operations took, once the day is over."""
        self._over()
        return Numbers.over(self._lower, self._unit)

    @property
    def value(self) -> Exact:
        """The makespan, once the day is over."""
        self._over()
        return self.now

    @cached_property
    def optimum(self) -> Exact:
        """The least makespan for one who knew all the times beforehand, once the day is over."""
        self._over()
        times, machine_of = self._lower, self.instance.machine_of
        loads = [times[machine_of == machine].sum() for machine in (0, 1)]
        return ratio(
            max(*loads, *(least_span(times[jobs], times[jobs + 1]) for jobs in self._routes.through)),
            self._unit,
        )

    def __str__(self) -> str:
        proof = "" if self.proven_at is None else f"proven optimal at time {show(self.proven_at)}"
        if self._left:
            work = " and ".join(f"{machine} runs {job}" for machine, job in self.running.items())
            state = f"was {proof}" if proof else "is not proven optimal"
            return f"At time {show(self.now)}, {work}. The plan {state}."
        end = f"The day ended at {show(self.value)}"
        if self.value > self.optimum:
            return f"{end}, {show(self.value - self.optimum)} later than was possible with hindsight."
        return f"{end}, and was {proof}." if proof else f"{end}. That is optimal, as only its end showed."


def simulate(instance: Instance, p: Any = None) -> Execution:
    """Run a whole day on hidden times: each is revealed to an `Execution` only when its operation ends.

    Parameters
    ----------
    instance : Instance
        As for `Execution`.
    p : scenario, optional
        The true times; by default the midpoints. Times outside their bounds bring a warning.

    Returns
    -------
    Execution
        Finished, with ``schedule``, ``value``, ``optimum``, ``proven_at`` and ``log``.

    Examples
    --------
    >>> shop = ss.load("example-2009")
    >>> ss.simulate(shop, shop.upper)
    The day ended at 59, and was proven optimal at time 8.
    """
    day = Execution(instance)
    tops, bottom = instance.scenario(p).scaled
    day._refine(bottom)  # the unit has no bearing on any decision
    hidden, broken = (tops * (day._unit // bottom)).tolist(), []
    while not day.done:
        end, machine = min((start + hidden[op], m) for m, (op, start) in day._running.items())
        if warning := day._finish(machine, end):
            broken.append(warning)
    if broken:
        more = f" The log has {len(broken) - 1:,} more such times." * (len(broken) > 1)
        warnings.warn(broken[0] + more, stacklevel=2)
    return day
