"""The picture of a day on two machines: what has run, what is planned, and what is known."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.exact import Exact
from ...model.instance import Instance
from ...model.schedule import Schedule
from ...online import Event, Execution
from . import intervals, timeline, vega
from .labels import short
from .vega import GREEN, INK, Spec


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
        width = width or vega.WIDTH
        finished = {(event.job, event.machine) for event in self.log if event.kind == "finish"}
        ops, past = timeline.rows(self.plan.on(self.bounds), self.bounds.midpoint), []
        for op in ops:
            if (op["Job"], op["Machine"]) not in finished:
                if op["x"] < now:
                    past.append(op | {"x2": now, "label": "", "End": "running", "Takes": "not yet known"})
                op |= {"opacity": 0.3, "End": f"about {op['End']}", "Takes": "not yet known"}
        note = "Solid: what has happened. Faded: the plan, at the midpoints of what is still possible."
        left, last = vega.margin([*shop.jobs, *shop.machines], width), max(horizon, *(op["x2"] for op in ops))
        board = timeline.Timeline(shop, "The day", note, horizon=last, width=width, marker_rows=2, left=left)
        proof = [] if self.proven_at is None else [(self.proven_at, f"proven at {short(self.proven_at)}")]
        layers = board.bars(ops + past) + board.marker(proof, GREEN, row=1, strokeWidth=3)
        layers += board.marker([(self.now, f"{'end' if self.done else 'now'} {short(self.now)}")], INK)
        parts = [board.figure(layers)]
        if len(shop.jobs) <= 20:
            parts.append(intervals.bounds(self.bounds, before=shop, width=width, left=left))
        return vega.joined("vconcat", parts)
