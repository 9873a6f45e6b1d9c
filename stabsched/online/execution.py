"""The on-line phase (survey 5.7): run a day, learn the times as operations finish, and prove the plan."""

from __future__ import annotations

import warnings
from functools import cached_property

import pandas as pd

from ..method import solve
from ..model.drawn import Drawn
from ..model.errors import InputError
from ..model.exact import Exact, exact
from ..model.inputs import Label, NumberLike
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.vectors import Numbers
from ..model.words import show
from ..two_machines.routes import Routes
from .dispatcher import Dispatcher
from .johnson import JohnsonPolicy
from .log import Event
from .record import Record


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
        self.instance = Routes.of(instance).shop
        self._record = Record(instance)
        self._dispatcher = Dispatcher(self._record, JohnsonPolicy(self._record))
        self._dispatcher.note("plan", "The plan is the order that is optimal at the midpoints.")
        self._dispatcher.decide()

    @property
    def proven(self) -> bool:
        return self._dispatcher.proven

    @property
    def proven_at(self) -> Exact | None:
        return self._dispatcher.proven_at

    @property
    def reason(self) -> str:
        return self._dispatcher.reason

    @property
    def now(self) -> Exact:
        """The time of the latest report."""
        return self._record.time(self._record.now)

    @property
    def done(self) -> bool:
        """Whether every operation has finished."""
        return self._record.done

    @property
    def running(self) -> dict[str, str]:
        """The job on each machine that is at work."""
        return self._by_machine(0)

    def to_start(self) -> dict[str, str]:
        """The job that each machine should start at `now`. One that is at work or must wait is left out.

        Examples
        --------
        >>> ss.Execution(ss.load("three-jobs")).to_start()
        {'M1': 'J3', 'M2': 'J2'}
        """
        return self._by_machine(self._record.now)

    def _by_machine(self, since: int) -> dict[str, str]:
        shop, record = self.instance, self._record
        busy = [(machine, op) for machine, op in zip(shop.machines, record.occupant) if op is not None]
        return {machine: shop.job(shop.job_of[op]) for machine, op in busy if record.start[op] >= since}

    @property
    def plan(self) -> Schedule:
        """What has started, and the rest as it is now planned."""
        return self._dispatcher.policy.plan()

    @property
    def bounds(self) -> Instance:
        """The shop as it is now known. An operation that is overdue shows the time that it has run so far."""
        return self._record.bounds()

    @property
    def log(self) -> tuple[Event, ...]:
        """All that has happened and been decided, in order."""
        return tuple(self._dispatcher.log.events)

    def to_frame(self) -> pd.DataFrame:
        """The log as a table.

        Examples
        --------
        >>> ss.Execution(ss.load("example-2009")).to_frame().kind.tolist()
        ['plan', 'start']
        """
        return self._dispatcher.log.to_frame()

    def finish(
        self, job: Label, machine: Label, *, at: NumberLike | None = None, took: NumberLike | None = None
    ) -> None:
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
        op = shop.find(job, machine)
        start = self._record.time(self._record.start[op])
        end = exact(at, "The time of finishing") if took is None else start + exact(took, "The time taken")
        if end < self.now:
            raise InputError(
                f"{job} cannot finish on {machine} at {show(end)}: it is already {show(self.now)}. "
                "Check the time, and report operations in the order in which they finish."
            )
        if warning := self._dispatcher.finish(op, *self._record.ticks(end)):
            warnings.warn(warning, stacklevel=2)

    def _over(self) -> None:
        if not self.done:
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
        return self.bounds.lower

    @property
    def value(self) -> Exact:
        """The makespan, once the day is over."""
        self._over()
        return self.now

    @cached_property
    def optimum(self) -> Exact:
        """The least makespan for one who knew all the times beforehand, once the day is over."""
        return solve(self.instance, self.p, objective="makespan").value

    def __str__(self) -> str:
        proof = "" if self.proven_at is None else f"proven optimal at time {show(self.proven_at)}"
        if not self.done:
            work = " and ".join(f"{machine} runs {job}" for machine, job in self.running.items())
            state = f"was {proof}" if proof else "is not proven optimal"
            return f"At time {show(self.now)}, {work}. The plan {state}."
        end = f"The day ended at {show(self.value)}"
        if self.value > self.optimum:
            return f"{end}, {show(self.value - self.optimum)} later than was possible with hindsight."
        return f"{end}, and was {proof}." if proof else f"{end}. That is optimal, as only its end showed."
