"""The plane of two processing times, coloured by the schedule that is optimal there."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import numpy as np

from ... import method
from ...model.errors import InputError
from ...model.exact import Array, Exact, exact
from ...model.instance import Instance
from ...model.objectives import OBJECTIVES
from ...model.results import NotOptimal, Radius
from ...model.schedule import Schedule, route_arcs
from ...model.vectors import Numbers
from . import vega
from .vega import INK, Spec, along, layer, short

Side = tuple[Exact, Exact]

CELLS = 240  # along each side
CANDIDATES = 300
LISTED = 12  # regions in the legend


def operation(shop: Instance, name: Any) -> int:
    """The row of an operation given as (job, machine), as (job, step), or as a job that has only one."""
    job, which = name if isinstance(name, tuple | list) and len(name) == 2 else (name, None)
    j = shop.position(job)
    ops = range(shop.first[j], shop.first[j + 1])
    if isinstance(which, int | np.integer):
        found = [op for step, op in enumerate(ops, 1) if step == which]
    else:
        found = [op for op in ops if which is None or [*shop.machines, None][shop.machine_of[op]] == which]
    if len(found) != 1:
        raise InputError(
            f"{name!r} fits {len(found)} operations. Give (job, machine), or (job, step) "
            f"with a step from 1 to {len(ops)}."
        )
    return found[0]


def values(schedule: Schedule, times: list[Any], objective: str) -> Array:
    """The objective in floats, where some of the `times` are arrays of scenarios."""
    shop, before = schedule.instance, [[] for _ in times]  # type: ignore[var-annotated]
    for tail, head in (*route_arcs(shop), *schedule.arcs):
        before[head].append(tail)
    ends: list[Any] = shop.release.rough[shop.job_of].tolist()
    for op in schedule.dispatch.tolist():
        for other in before[op]:
            ends[op] = np.maximum(ends[op], ends[other])
        ends[op] = ends[op] + times[op]
    done = np.array(np.broadcast_arrays(*(ends[op] for op in shop.first[1:] - 1))).T
    if objective == "flow_time":
        return (done @ shop.weights.rough).T
    return (done - (shop.due.rough if shop.due and objective == "max_lateness" else 0)).max(axis=-1).T


@dataclass(frozen=True, repr=False)
class Map:
    """A window on the times of two operations, shared out among the `schedules` that are optimal in it."""

    shop: Instance
    objective: str
    p: Numbers
    window: dict[int, Side]  # by operation: across, then up
    schedules: list[Schedule]
    owner: Array  # by row and column of cells, a position in `schedules`
    proven: bool
    favourite: Schedule | None
    radius: Radius | None  # the favourite's, if it is optimal at `p`

    @classmethod
    def of(
        cls,
        shop: Instance,
        x: Any,
        y: Any,
        p: Any,
        objective: str | None,
        favourite: Any,
        window: Any,
        time_limit: float | None,
        memory: dict[Any, Any] | None = None,
    ) -> Map:
        """Search for the map, unless `memory` holds one that differs only in the bounds drawn on it."""
        vega.check_size(shop.size, "operations", 400)
        ops, p, objective = (
            (operation(shop, x), operation(shop, y)),
            shop.scenario(p),
            shop.objective(objective),
        )
        if ops[0] == ops[1]:
            raise InputError(f"Both axes are {shop.operation(ops[0])}. Choose two different operations.")
        favourite = None if favourite is None else shop.schedule(favourite)
        key, old = (memory or {}).get(cls, (None, None))
        now = shop.with_bounds(p), ops, objective, favourite and favourite.key
        if key == now and all(
            a <= shop.lower[op] and shop.upper[op] <= b for op, (a, b) in old.window.items()
        ):
            return replace(old, shop=shop)
        radius = None
        if favourite is not None:
            time_limit = time_limit and time_limit / 2
            with suppress(NotOptimal):
                radius = method.stability_radius(favourite, p, objective=objective, time_limit=time_limit)
        sides = [_side(shop.lower[op], shop.upper[op], p[op], _ball(radius)) for op in ops]
        if window is not None:
            fits = np.array(window, dtype=object).shape == (2, 2)
            sides = [(exact(low), exact(high)) for low, high in window] if fits else []
            if not sides or not all(0 <= low < high for low, high in sides):
                raise InputError(
                    "Give the window as ((left, right), (bottom, top)), each rising from 0 or more."
                )
        window = dict(zip(ops, sides))
        ends = ([window[op][end] if op in window else time for op, time in enumerate(p)] for end in (0, 1))
        found = method.dominant_set(shop.with_bounds(*ends), objective=objective, time_limit=time_limit)
        rivals = sorted((member.on(shop) for member in islice(found, CANDIDATES)), key=str)
        proven = found.proven and len(rivals) < CANDIDATES
        shares = _share_out(favourite, rivals, window, p, objective)
        result = cls(shop, objective, p, window, *shares, proven, favourite, radius)
        if memory is not None and proven and (radius is None or radius.proven):
            memory[cls] = now, result
        return result

    def __repr__(self) -> str:
        count, word = len(self.schedules), OBJECTIVES[self.objective].words
        if not self.proven:
            return f"Not proven: the map shows the best of the schedules found so far, {count} in all."
        share = "One schedule has" if count == 1 else f"{count} schedules take turns to have"
        ours = self.favourite and self.schedules[0].key == self.favourite.key
        text = f"{share} the optimal {word} as these two times vary and the others stay put."
        return text + " Ours is A." * bool(ours)

    def picture(self, width: float = 400) -> Spec:
        """The regions, with the bounds, the scenario and the stability ball on them."""
        shop, p, ops, ball = self.shop, self.p, list(self.window), _ball(self.radius)
        names = [f"{_letter(k)}: {member}" for k, member in enumerate(self.schedules)]
        xs, ys = (
            np.linspace(float(low), float(high), CELLS + 1).tolist() for low, high in self.window.values()
        )
        strips, letters = [], []
        # Equal rows of cells are drawn as one, and each strip runs under the next so that no seam shows.
        for bottom, top in pairwise(_cuts(np.diff(self.owner, axis=0).any(axis=1))):
            row, up = self.owner[bottom], {"y": ys[bottom], "y2": ys[min(top + 1, CELLS)]}
            for start, end in pairwise(_cuts(np.diff(row))):
                strips.append(
                    {"x": xs[start], "x2": xs[min(end + 1, CELLS)], "Schedule": names[row[start]]} | up
                )
        for k in range(len(names)):
            if (spot := _deepest(self.owner[1::3, 1::3] == k)) is not None:
                letters.append({"x": xs[3 * spot[1] + 1], "y": ys[3 * spot[0] + 1], "label": _letter(k)})
        x, y = (
            along(field, f"Time of {shop.operation(op)}", domain=[axis[0], axis[-1]], nice=False, zero=False)
            for field, op, axis in zip("xy", ops, (xs, ys))
        )

        def frame(ends: list[Side], **style: Any) -> Spec:
            box = [dict(zip(("x", "x2", "y", "y2"), map(float, (*ends[0], *ends[1]))))] if ends else []
            style |= {"fill": None, "stroke": INK, "clip": True}
            return layer(box, "rect", style, x=x, x2="x2", y=y, y2="y2")

        legend: Spec = {
            "direction": "vertical",
            "labelLimit": 720,
            "labelFontSize": 10,
            "symbolLimit": LISTED,
        }
        key = dict(zip(names, vega.colours(len(names))))
        colour = vega.keyed("Schedule", "Optimal schedule", key, symbolType="square", **legend)
        centre = [{"x": float(p[ops[0]]), "y": float(p[ops[1]])}]
        bold = {"fontSize": 15, "fontWeight": "bold", "color": INK, "dx": 7, "dy": -7}
        layers = [
            layer(strips, "rect", x=x, x2="x2", y=y, y2="y2", color=colour, tooltip=["Schedule"]),
            frame([(shop.lower[op], shop.upper[op]) for op in ops], strokeDash=[5, 4], strokeWidth=1.3),
            frame([(max(p[op] - ball, 0), p[op] + ball) for op in ops] if ball else [], strokeWidth=2.2),
            layer(centre, "circle", {"color": INK, "size": 40, "opacity": 1, "clip": True}, x=x, y=y),
            layer(letters, "text", bold, x=x, y=y, text="label"),
        ]
        note = "Dashed: the bounds. Dot: the scenario, where all other times stay."
        if self.radius is not None:
            size = f"{'at least ' * (not self.radius.proven)}{short(self.radius.lower)}"
            note += (
                f" Solid: the stability ball, of radius {size}."
                if ball
                else f" The stability radius is {size}."
            )
        elif self.favourite is not None:
            note += " The schedule is not optimal at the dot, so it has no ball."
        note += " Not proven: better schedules may exist." * (not self.proven)
        return vega.figure(
            layers,
            f"Which schedule has the optimal {OBJECTIVES[self.objective].words}",
            note,
            width,
            0.9 * width,
        )


def _share_out(
    favourite: Schedule | None, rivals: list[Schedule], window: dict[int, Side], p: Numbers, objective: str
) -> tuple[list[Schedule], Array]:
    """Ties go to the favourite, then to whoever takes most, so that regions stay whole."""
    candidates = rivals if favourite is None else [favourite, *rivals]
    times: list[Any] = p.rough.tolist()
    for (op, (low, high)), shape in zip(window.items(), ((1, -1), (-1, 1))):
        times[op] = (float(low) + float(high - low) * (np.arange(CELLS) + 0.5) / CELLS).reshape(shape)
    costs = np.array([values(candidate, times, objective) for candidate in candidates])
    optimal = costs <= costs.min(axis=0) + 1e-12 * np.abs(costs).max()
    owner, schedules = np.full((CELLS, CELLS), -1), list[Schedule]()
    while (gain := (optimal & (owner < 0)).sum(axis=(1, 2))).any():
        k = 0 if favourite is not None and gain[0] else int(gain.argmax())
        owner[optimal[k] & (owner < 0)] = len(schedules)
        schedules.append(candidates[k])
    return schedules, owner


def _ball(radius: Radius | None) -> Any:
    """The radius of the ball to draw, or 0 for none."""
    return radius.lower if radius is not None and radius.optimal and radius.lower < math.inf else 0


def _side(low: Exact, high: Exact, at: Exact, ball: Exact) -> Side:
    """The bounds and the ball with a margin, out to round numbers."""
    low, high = min(low, at - ball), max(high, at + ball)
    margin = max(Fraction(high - low, 2), Fraction(2 * at, 3)) or 1
    unit = Fraction(10) ** math.floor(math.log10(margin))
    return max(math.floor((low - margin) / unit), 0) * unit, math.ceil((high + margin) / unit) * unit


def _cuts(changes: Any) -> list[int]:
    return [0, *(np.flatnonzero(changes) + 1).tolist(), CELLS]


def _letter(k: int) -> str:
    return chr(ord("A") + k % 26) + str(k // 26 or "")


def _deepest(inside: Array) -> tuple[int, int] | None:
    """A cell far from the edge of a region, or None if the region is too thin for a letter."""
    for depth in range(CELLS):
        wide = np.pad(inside, 1)
        core = inside & wide[:-2, 1:-1] & wide[2:, 1:-1] & wide[1:-1, :-2] & wide[1:-1, 2:]
        if not core.any():
            cells = np.argwhere(inside)
            return tuple(cells[len(cells) // 2]) if depth > 1 else None
        inside = core
    return None
