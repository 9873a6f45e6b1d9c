"""What an explorer can show. Each view turns the reader's settings into frames, the cheap answer first."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ... import method, single_machine, two_machines
from ...model.instance import Instance
from ...model.objectives import OBJECTIVES
from ...model.results import Bounded, Solution
from ...model.schedule import Schedule
from ...model.sets import DominantSet
from ...report import scenario_map as maps
from ..charts import combined, draw, gantt, intervals, regions, vega
from ..charts.labels import short
from .canvas import Frame

WIDTH = 540
BROWSABLE = 500  # members of a dominant set


@dataclass(frozen=True)
class Settings:
    """The state of the controls when the work was asked for."""

    shop: Instance
    objective: str
    schedule: Schedule | None  # None stands for one that is optimal at the midpoints
    order: tuple[str, ...]  # the reader's order on one machine
    axes: tuple[int, int]
    member: int
    time_limit: float | None
    memory: dict[Any, tuple[Any, Any]]

    def ask(self, question: Callable[..., Any], subject: Any, depends_on: Any, **options: Any) -> Any:
        """Ask a question, unless its last answer was proven and depended on the same things."""
        slot, key = (question, *options), (self.objective, depends_on)
        if slot in self.memory and self.memory[slot][0] == key:
            return self.memory[slot][1]
        answer = question(subject, objective=self.objective, time_limit=self.time_limit, **options)
        if answer.proven:
            self.memory[slot] = key, answer
        return answer

    @property
    def centre(self) -> Instance:
        """The shop at its midpoints, which the overall slider leaves as they are."""
        return self.shop.with_bounds(self.shop.midpoint)

    def plan(self) -> tuple[Schedule, Frame]:
        """The schedule to judge, and a frame that shows it at the midpoints."""
        word = OBJECTIVES[self.objective].words
        if self.schedule is None:
            result = self.ask(method.solve, self.shop, self.centre)
            plan, sentence = result.schedule.on(self.shop), f"At the midpoints, t{str(result)[1:]}"
        else:
            plan = result = self.schedule.on(self.shop)
            sentence = f"This is the schedule at the midpoints: {plan}."
        figures = {word: short(plan.value(None, self.objective))}
        return plan, Frame.of(
            result, sentence, figures, lambda: gantt.gantt(plan, objective=self.objective, width=WIDTH)
        )


def figure(result: Bounded) -> str:
    """A radius or a regret in a few letters."""
    low, high = ("∞" if end == math.inf else short(end) for end in (result.lower, result.upper))
    return high if result.proven else f"{low} to {high}"


def size(found: DominantSet) -> str:
    """The number of members in a few letters."""
    count = found.count()
    if count is None:
        return "too many"
    return (f"{count:,}" if count < 10**9 else f"about 10^{round(math.log10(count))}") + "+" * (
        not found.proven
    )


def counted(number: str, noun: str, rest: str = "") -> dict[str, str]:
    """A figure whose label agrees with its number."""
    return {noun + "s" * (number != "1") + rest: number}


def box(now: Settings) -> Iterator[Frame]:
    """The stability box of the reader's order."""
    plan, largest = now.shop.schedule(now.order), method.largest_stability_box(now.shop)
    found = method.stability_box(plan)
    figures = {
        "dimension": "empty" if found.empty else str(found.dimension),
        "relative volume": f"{math.exp(found.log_relative_volume):.3g}"
        if not -math.inf < found.log_relative_volume < -700
        else f"about 10^{found.log_relative_volume / math.log(10):.0f}",
        "largest dimension": str(largest.dimension),
        "flow time at the midpoints": short(plan.value(None, "flow_time")),
    }
    yield Frame.of(found, str(found), figures, lambda: intervals.ratios(found, width=WIDTH - 60))


def j_solution(now: Settings) -> Iterator[Frame]:
    """The bounds beside the dominance digraph."""
    found, order = method.j_solution(now.shop), method.dominance(now.shop)
    figures = {"size of the J-solution": size(found)}
    figures |= counted(str(sum(len(block) > 1 for block in order.blocks)), "conflict set")
    figures |= {name: str(len(jobs)) for name, jobs in order.classes.items() if jobs}

    def picture() -> vega.Spec:
        return combined.j_solution(order, width=WIDTH)

    yield Frame.of(found, f"{found} {order}", figures, picture)


def radius(now: Settings) -> Iterator[Frame]:
    """The stability radius against the bounds, and the rival that sets it."""
    plan, opening = now.plan()
    yield opening
    if isinstance(opening.result, Solution) and not opening.result.proven:
        return  # only an optimal schedule has a radius
    free = now.ask(method.stability_radius, plan, (now.centre, plan.key))
    free = replace(free, schedule=plan, competitor=free.competitor and free.competitor.on(now.shop))
    figures = opening.figures | {"stability radius": figure(free)}

    def picture(result: Any) -> vega.Spec:
        return combined.radius(result, free.lower, width=WIDTH)

    yield Frame.of(free, str(free), figures, lambda: picture(free))
    halves = now.shop.upper - now.shop.midpoint
    if free.proven and free.upper < min(halves):  # the ball lies inside the bounds, so they change nothing
        bounded = free
    elif free.proven and free.upper >= max(halves):  # the bounds lie inside the ball
        bounded = replace(free, lower=math.inf, upper=math.inf, competitor=None, scenario=None)
    else:
        bounded = now.ask(method.stability_radius, plan, plan, within_bounds=True)
    if not bounded.proven:
        verdict = "Whether a rival can win within the bounds is not settled."
        verdict = verdict if bounded.competitor is None else "A rival can win within the bounds."
    elif bounded.value == math.inf:
        verdict = "No rival can win within the bounds."
    else:
        verdict = f"Within the bounds, a rival wins once errors pass {short(bounded.upper)}."
    shown = free if bounded.competitor is None else bounded
    figures = figures | {"radius within the bounds": figure(bounded)}
    yield Frame.of(free, f"{free} {verdict}", figures, lambda: picture(shown))


def regret(now: Settings) -> Iterator[Frame]:
    """The worst that can happen to the schedule within the bounds."""
    plan, opening = now.plan()
    yield opening
    found = now.ask(method.max_regret, plan, plan)
    figures = opening.figures | {"maximum regret": figure(found)}
    yield Frame.of(found, str(found), figures, lambda: draw.picture(found, width=WIDTH))


def scenario_map(now: Settings) -> Iterator[Frame]:
    """The optimal schedules over two of the times."""
    plan, opening = now.plan()
    x, y = map(now.shop.step, now.axes)
    options: dict[str, Any] = {"time_limit": now.time_limit, "previous": now.memory.get("map")}
    found = maps.scenario_map(now.shop, x, y, objective=now.objective, schedule=plan, **options)
    now.memory["map"] = found  # type: ignore[assignment]
    figures = opening.figures | counted(str(len(found.schedules)), "schedule", " on the map")
    if found.radius is not None:
        figures["stability radius"] = figure(found.radius)
    yield Frame.of(found, str(found), figures, lambda: regions.picture(found, width=WIDTH))


def dominant_set(now: Settings) -> Iterator[Frame]:
    """The members, and one of them in the scenario that needs it."""
    found = now.ask(method.dominant_set, now.shop, now.shop)

    def picture() -> vega.Spec:
        return combined.member(found, min(now.member, BROWSABLE) - 1, width=WIDTH)

    yield Frame.of(found, str(found), counted(size(found), "schedule", " to keep"), picture)


VIEWS = {
    "box": ("Stability box", box),
    "j_solution": ("J-solution", j_solution),
    "radius": ("Radius", radius),
    "regret": ("Regret", regret),
    "map": ("Map", scenario_map),
    "dominant_set": ("Dominant set", dominant_set),
}
SPECIAL = {"box": "flow_time", "j_solution": "makespan"}  # views of one kind of shop, and their objective


def offered(shop: Instance) -> list[str]:
    """The views that make sense for this shop, the most telling first."""
    fits = {
        "box": single_machine.obstacle(shop) is None and bool(shop.weights.rough.all()),
        "j_solution": len(shop.machines) == 2 and two_machines.obstacle(shop) is None,
        "map": shop.size > 1,
    }
    return [name for name in VIEWS if fits.get(name, True)]
