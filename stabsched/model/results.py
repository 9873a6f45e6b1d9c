"""Answers, each with its evidence."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import pandas as pd

from .drawn import Drawn
from .errors import InputError
from .exact import Exact, Extended, Numbers, show
from .instance import Instance
from .schedule import Schedule

WORDS = {"makespan": "makespan", "flow_time": "flow time", "max_lateness": "maximum lateness"}


@dataclass(frozen=True, repr=False)
class Solution(Drawn):
    """The best `schedule` found for the scenario `p`, its `value`, and a `lower` bound on the optimum."""

    schedule: Schedule
    p: Numbers
    objective: str
    value: Exact
    lower: Exact

    @property
    def proven(self) -> bool:
        """Whether the schedule is known to be optimal."""
        return self.value == self.lower

    def to_frame(self) -> pd.DataFrame:
        """The schedule's start and end times."""
        return self.schedule.to_frame(self.p)

    def __str__(self) -> str:
        if self.proven:
            return f"The optimal {WORDS[self.objective]} is {show(self.value)}."
        return (
            f"The best {WORDS[self.objective]} found is {show(self.value)}. "
            f"Not proven: the optimum is at least {show(self.lower)}."
        )


@dataclass(frozen=True, repr=False)
class Bounded(Drawn):
    """A figure of `schedule` that lies between `lower` and `upper`, with the evidence for one of them."""

    schedule: Schedule
    objective: str
    lower: Extended
    upper: Extended
    competitor: Schedule | None
    scenario: Numbers | None

    @property
    def proven(self) -> bool:
        """Whether the figure is known exactly."""
        return self.lower == self.upper

    @property
    def value(self) -> Extended | None:
        """The figure, or None unless it is proven."""
        return self.upper if self.proven else None


@dataclass(frozen=True, repr=False)
class Radius(Bounded):
    """A stability radius around the scenario `p`.

    `competitor` draws level in `scenario`, at distance `upper` from `p`, and wins just beyond. Both are None
    where no rival was found. `optimal` is False if time ran out before the schedule was shown optimal at `p`.
    """

    p: Numbers
    within_bounds: bool = False
    optimal: bool = True

    @property
    def proven(self) -> bool:
        """Whether the radius is known exactly."""
        return self.optimal and self.lower == self.upper

    def __str__(self) -> str:
        name = "The stability radius" + " within the bounds" * self.within_bounds
        if not self.proven:
            top = "" if self.upper == math.inf else f" and at most {show(self.upper)}"
            doubt = "" if self.optimal else ", if the schedule is optimal at all"
            return f"Not proven. {name} is at least {show(self.lower)}{top}{doubt}."
        if self.upper == math.inf:
            where = "in every scenario" if self.within_bounds else "whatever the times are"
            return f"{name} is infinite: no rival does better, {where}."
        if self.upper == 0:
            return f"{name} is 0: a rival ties already, and the smallest error can put it ahead."
        return (
            f"{name} is {show(self.upper)}: the schedule stays best while no time is off by more than that."
        )


@dataclass(frozen=True, repr=False)
class Regret(Bounded):
    """A maximum regret. `competitor` wins by `lower` in `scenario`; both are None where `lower` is 0."""

    def __str__(self) -> str:
        word = WORDS[self.objective]
        if not self.proven:
            return f"Not proven. The maximum regret is between {show(self.lower)} and {show(self.upper)}."
        if self.upper == 0:
            return "The maximum regret is 0: the schedule is optimal in every scenario."
        return (
            f"The maximum regret is {show(self.upper)}: at worst, the {word} is that much above the optimum."
        )


class NotOptimal(InputError):
    """The schedule whose radius was asked for is not optimal. `better` beats it."""

    better: Schedule

    @classmethod
    def beaten(cls, schedule: Schedule, better: Schedule, p: Numbers, objective: str) -> NotOptimal:
        """The error that names the better schedule."""
        error = cls(
            f"The schedule is not optimal in this scenario, so it has no stability radius: its "
            f"{WORDS[objective]} is {show(schedule.value(p, objective))}, and a better one reaches "
            f"{show(better.value(p, objective))} ({better}). Take one from solve, or ask max_regret."
        )
        error.better = better
        return error


@dataclass(frozen=True, repr=False, eq=False)
class DominantSet(Drawn, ABC):
    """Schedules of which one is optimal whatever happens. Iterate over it, or ask with ``in``.

    `proven` says that the set covers every scenario, and `minimal` that no member can be spared.
    """

    instance: Instance
    objective: str
    proven: bool
    minimal: bool

    @abstractmethod
    def __iter__(self) -> Iterator[Schedule]: ...

    @abstractmethod
    def count(self) -> int | None:
        """The number of members, or None where counting is out of reach."""

    @abstractmethod
    def best(self, p: Any = None) -> Schedule:
        """The member to run in the scenario `p`."""

    @abstractmethod
    def _has(self, schedule: Schedule) -> bool: ...

    @abstractmethod
    def _witness(self, member: Schedule) -> Numbers | None: ...

    def __contains__(self, schedule: object) -> bool:
        try:
            return self._has(Schedule.named(self.instance, schedule))
        except InputError:
            return False

    def witness(self, schedule: Any) -> Numbers | None:
        """A scenario that needs this member. It may be None where the set is not `minimal`."""
        member = Schedule.named(self.instance, schedule)
        if not self._has(member):
            raise InputError(f"Only members have a witness, and this schedule is none: {member}.")
        return self._witness(member)

    def to_frame(self, limit: int = 1000) -> pd.DataFrame:
        """The first `limit` members: each machine's jobs, and the value at the midpoints."""
        members = list(islice(self, limit))
        frame = pd.DataFrame([{m: ", ".join(jobs) for m, jobs in s.sequences.items()} for s in members])
        values = Numbers.of([member.value(None, self.objective) for member in members])
        frame.insert(frame.shape[1], self.objective, values.column(), allow_duplicates=True)
        return frame

    def _size(self, noun: str) -> str:
        count = self.count()
        if count is None:
            return f"more {noun}s than can be counted"
        return f"{f'{count:,}' if count < 10**15 else show(count)} {noun}{'s' * (count != 1)}"

    def __str__(self) -> str:
        size, word = self._size("schedule"), WORDS[self.objective]
        if not self.proven:
            return f"Not proven: {size} found so far, and some scenarios may need others."
        if self.count() == 1:
            return f"One schedule has the optimal {word} in every scenario."
        spare = "none can be spared" if self.minimal else "fewer may do"
        return f"A dominant set of {size}: in every scenario one has the optimal {word}, and {spare}."


@dataclass(frozen=True, repr=False, eq=False)
class ListedSet(DominantSet):
    """A dominant set whose members are listed, the best at the midpoints first, each with its witness."""

    _members: Mapping[Schedule, Numbers | None]

    def __iter__(self) -> Iterator[Schedule]:
        return iter(self._members)

    def count(self) -> int:
        return len(self._members)

    def best(self, p: Any = None) -> Schedule:
        p = self.instance.scenario(p)
        return min(self, key=lambda member: member.value(p, self.objective))

    def _has(self, schedule: Schedule) -> bool:
        return schedule in self._members

    def _witness(self, member: Schedule) -> Numbers | None:
        return self._members[member]
