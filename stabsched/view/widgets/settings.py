"""The state of an explorer's controls, and the schedule that its views judge."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar, cast

from ... import method
from ...model.clock import Watcher, watched
from ...model.exact import Exact
from ...model.instance import Instance
from ...model.objectives import OBJECTIVES
from ...model.results import Bounded, Solution
from ...model.schedule import Schedule
from ...model.sets import DominantSet
from ...report.scenario_map import ScenarioMap
from ..charts import gantt
from ..charts.labels import amount
from .frames import Frame
from .worker import Worker

Answer = TypeVar("Answer", bound=Solution | Bounded | DominantSet | ScenarioMap)

BRIEF = 1  # seconds for each search behind a first answer
CHOICES = {
    "recommended": "Recommended",
    "least_regret": "Least regret",
    "most_stable": "Most stable optimum",
    "yours": "Yours",
}
"""The entries of the dropdown "Schedule"."""


@dataclass
class Memory:
    """What an explorer keeps from one redraw to the next.

    Attributes
    ----------
    answers : dict
        For each question, what its last answer depended on, and that answer.
    plan : Schedule or None
        The schedule that was judged last.
    map : ScenarioMap or None
        The last map, whose letters and colours the next one keeps.
    """

    answers: dict[Hashable, tuple[object, object]] = field(default_factory=dict)
    plan: Schedule | None = None
    map: ScenarioMap | None = None


@dataclass(frozen=True)
class Settings:
    """The state of the controls when the work was asked for.

    Attributes
    ----------
    shop, objective, member, tolerance, time_limit
        As the controls and `explore` give them.
    choice : str
        Which schedule to judge: a key of `CHOICES`.
    yours : Schedule or None
        The schedule that the reader gave or built.
    axes : pair of int
        The map's operations.
    axes_chosen : bool
        False while the map may choose more telling ones.
    pick : pair of float, or None
        Where the map was clicked.
    memory, worker
        The explorer's own.
    """

    shop: Instance
    objective: str
    choice: str
    yours: Schedule | None
    axes: tuple[int, int]
    axes_chosen: bool
    pick: tuple[float, float] | None
    member: int
    tolerance: Exact
    time_limit: float | None
    memory: Memory
    worker: Worker

    @property
    def centre(self) -> Instance:
        """The shop at its midpoints, which the overall slider leaves as they are."""
        return self.shop.with_bounds(self.shop.midpoint)

    @property
    def brief(self) -> Settings:
        """The same, with little time for each search."""
        return replace(self, time_limit=BRIEF if self.time_limit is None else min(self.time_limit, BRIEF))

    def recall(self, question: str, depends_on: object) -> object:
        """The remembered answer that still holds, or None. An unproven one holds until any time moves."""
        key, answer = self.memory.answers.get(question, (None, None))
        return answer if key in (self._key(depends_on, True), self._key(depends_on, False)) else None

    def ask(self, question: str, depends_on: object, search: Callable[..., Answer]) -> Answer:
        """The remembered answer to a question, or else what `search` finds with the objective and limit."""
        if (known := self.recall(question, depends_on)) is not None:
            return cast(Answer, known)
        had_time = not self.worker.stopped
        answer = search(objective=self.objective, time_limit=self.time_limit)
        if answer.proven or (had_time and not self.worker.abandoned):
            self.memory.answers[question] = self._key(depends_on, answer.proven), answer
        return answer

    def _key(self, depends_on: object, proven: bool) -> tuple[object, ...]:
        key = self.objective, depends_on
        return key if proven else (*key, self.shop, self.time_limit)


View = Callable[[Settings, Schedule], Iterator[Frame]]
"""What follows for one schedule: ever fuller frames."""


def judge(view: View, now: Settings) -> Iterator[Frame]:
    """The view of the chosen schedule.

    Finding that schedule is a search, too slow for a slider. So the view is first drafted for a stand-in,
    which costs one `solve` at most, and the search follows once the controls are at rest.
    """
    if now.choice == "yours" and now.yours is not None:
        yield from _judged(view, now, now.yours)
        return
    depends_on, search = _search(now)
    if now.recall(now.choice, depends_on) is None:
        for frame in _judged(view, now.brief, _stand_in(now.brief)):
            yield frame
        yield replace(frame, draft=True)
    found = now.ask(now.choice, depends_on, search)
    if now.worker.abandoned:
        return
    frames: Iterable[Frame]
    if now.worker.stopped:  # Cancel ended the search for the schedule, which still deserves a short look
        with watched(Watcher(lambda _: None)):
            frames = list(_judged(view, now.brief, found.schedule))
    else:
        frames = _judged(view, now, found.schedule)
    doubt = f"Not proven: this is the best schedule found for “{CHOICES[now.choice]}”. "
    for frame in frames:
        yield frame if found.proven else replace(frame, sentence=doubt + frame.sentence)


def _search(now: Settings) -> tuple[object, Callable[..., Bounded]]:
    """What the chosen schedule depends on, and the search for it."""
    if now.choice == "most_stable":
        return now.centre, partial(method.most_stable, now.shop)
    optimal_at = now.shop.midpoint if now.choice == "recommended" else None
    return now.shop, partial(method.least_regret, now.shop, optimal_at=optimal_at)


def _stand_in(now: Settings) -> Schedule:
    """The last schedule while it is still a candidate, so that the picture holds still; else an optimum."""
    last = None if now.memory.plan is None else now.memory.plan.on(now.shop)
    if last is not None and now.choice == "least_regret":
        return last
    optimum = now.ask("optimum", now.centre, partial(method.solve, now.shop))
    return last if last is not None and last.value(None, now.objective) <= optimum.value else optimum.schedule


def _judged(view: View, now: Settings, plan: Schedule) -> Iterator[Frame]:
    """The view, after a frame to look at while its searches run."""
    now.memory.plan = plan = plan.on(now.shop)
    yield at_the_midpoints(now, plan, "This is the schedule at the midpoints.")
    yield from view(now, plan)


def at_the_midpoints(now: Settings, plan: Schedule, sentence: str) -> Frame:
    """A frame with the schedule's Gantt chart."""
    return Frame(
        sentence,
        value_figure(now, plan),
        lambda width: gantt.gantt(plan, objective=now.objective, width=width),
    )


def value_figure(now: Settings, plan: Schedule) -> dict[str, str]:
    """The schedule's value at the midpoints, as a headline figure."""
    return {OBJECTIVES[now.objective].words: amount(now.shop, plan.value(None, now.objective))}
