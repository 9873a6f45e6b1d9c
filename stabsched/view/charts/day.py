"""The picture of a day on two machines: what has run, what is planned, and what is known."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.exact import Exact
from ...model.instance import Instance
from ...model.schedule import Schedule
from ...online import Event, Execution
from . import gantt, intervals, vega
from .vega import GREEN, INK, Spec, short


@dataclass(frozen=True)
class Moment:
    """An execution as it stood at one time."""

    instance: Instance
    bounds: Instance
    plan: Schedule
    now: Exact
    done: bool
    proven_at: Exact | None
    log: tuple[Event, ...]
    sentence: str

    @classmethod
    def of(cls, day: Execution) -> Moment:
        """The execution as it stands."""
        return cls(day.instance, day.bounds, day.plan, day.now, day.done, day.proven_at, day.log, str(day))

    def picture(self, *, width: float | None = None, horizon: Exact = 0) -> Spec:
        """The Gantt chart so far, out to `horizon` at least, above the bounds as they have narrowed."""
        shop, now = self.instance, float(self.now)
        width = width or (vega.WIDTH if len(shop.jobs) <= 20 else 900)
        finished = {(event.job, event.machine) for event in self.log if event.kind == "finish"}
        ops, past = gantt.rows(self.plan.on(self.bounds), self.bounds.midpoint), []
        for op in ops:
            if (op["Job"], op["Machine"]) not in finished:
                if op["x"] < now:
                    past.append(op | {"x2": now, "label": "", "End": "running", "Takes": "not yet known"})
                op |= {"opacity": 0.3, "End": f"about {op['End']}", "Takes": "not yet known"}
        layers, _, height = gantt.bars(shop, ops + past, width, legend=len(shop.jobs) > 6)
        proof = [] if self.proven_at is None else [(self.proven_at, f"proven at {short(self.proven_at)}")]
        layers += gantt.marker(proof, GREEN, lift=13, strokeWidth=3)
        layers += gantt.marker([(self.now, f"{'end' if self.done else 'now'} {short(self.now)}")], INK)
        layers += gantt.marker([(horizon, " ")], "transparent", lift=13)  # holds the axis and the title still
        note = "Solid: what has happened. Faded: the plan, at the midpoints of what is still possible."
        parts = [vega.figure(layers, "The day", note, width, height)]
        if len(shop.jobs) <= 20:
            parts.append(intervals.bounds(self.bounds, before=shop, width=width))
        return vega.joined("vconcat", parts)
