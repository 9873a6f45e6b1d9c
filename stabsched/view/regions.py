"""The plane of two processing times, coloured by the schedule that is optimal there."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from .. import method
from ..model.errors import InputError
from ..model.exact import Array, Exact, Numbers, exact
from ..model.instance import Instance
from ..model.results import WORDS, NotOptimal
from ..model.schedule import Schedule, route_arcs
from . import vega
from .vega import INK, Spec, along, layer, short

CELLS = 180  # along each side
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


@dataclass(frozen=True)
class Regions:
    """`owner[row, column]` is the position in `schedules` of one that is optimal at (xs[column], ys[row])."""

    schedules: list[Schedule]
    owner: Array
    xs: Array
    ys: Array
    proven: bool


def regions(
    shop: Instance,
    window: dict[int, tuple[Exact, Exact]],
    p: Numbers,
    objective: str,
    favourite: Schedule | None,
    time_limit: float | None,
) -> Regions:
    """Share out the window. Ties go to the favourite, then to whoever takes most, so regions stay whole."""
    lower, upper = (
        [window[op][end] if op in window else time for op, time in enumerate(p)] for end in (0, 1)
    )
    found = method.dominant_set(shop.with_bounds(lower, upper), objective=objective, time_limit=time_limit)
    rivals = sorted((member.on(shop) for member in islice(found, CANDIDATES)), key=str)
    candidates = rivals if favourite is None else [favourite, *rivals]
    xs, ys = (float(a) + float(b - a) * (np.arange(CELLS) + 0.5) / CELLS for a, b in window.values())
    times: list[Any] = p.rough.tolist()
    for op, axis in zip(window, (xs[None, :], ys[:, None])):
        times[op] = axis
    costs = np.array([values(candidate, times, objective) for candidate in candidates])
    optimal = costs <= costs.min(axis=0) + 1e-12 * np.abs(costs).max()
    owner, schedules = np.full((CELLS, CELLS), -1), []  # type: ignore[var-annotated]
    while (gain := (optimal & (owner < 0)).sum(axis=(1, 2))).any():
        k = 0 if favourite is not None and gain[0] else int(gain.argmax())
        owner[optimal[k] & (owner < 0)] = len(schedules)
        schedules.append(candidates[k])
    return Regions(schedules, owner, xs, ys, found.proven and len(rivals) < CANDIDATES)


def _window(low: Exact, high: Exact, at: Exact, ball: Exact) -> tuple[Exact, Exact]:
    """The bounds and the ball with a margin, out to round numbers."""
    low, high = min(low, at - ball), max(high, at + ball)
    margin = Fraction(max(Fraction(high - low, 2), Fraction(at, 4)) or 1)
    unit = Fraction(10) ** math.floor(math.log10(margin))
    return max(math.floor((low - margin) / unit), 0) * unit, math.ceil((high + margin) / unit) * unit


def scenario_map(
    shop: Instance,
    x: Any,
    y: Any,
    *,
    p: Any = None,
    objective: str | None = None,
    schedule: Schedule | None = None,
    window: Any = None,
    time_limit: float | None = 60,
    width: float = 380,
) -> Spec:
    """What `charts.scenario_map` draws."""
    vega.check_size(shop.size, "operations", 400)
    ops, p, objective = (operation(shop, x), operation(shop, y)), shop.scenario(p), shop.objective(objective)
    if ops[0] == ops[1]:
        raise InputError(f"Both axes are {shop.operation(ops[0])}. Choose two different operations.")
    ball: Any = 0
    notes = ["Dashed: the bounds. Dot: the scenario, where all other times stay."]
    if schedule is not None:
        schedule, half = Schedule.named(shop, schedule), None if time_limit is None else time_limit / 2
        try:
            radius = method.stability_radius(schedule, p, objective=objective, time_limit=half)
            ball, time_limit = radius.lower if radius.optimal and radius.lower < math.inf else 0, half
            notes.append(
                f"Solid: the stability ball, of radius {'at least ' * (not radius.proven)}{short(radius.lower)}."
            )
        except NotOptimal:
            notes.append("The schedule is not optimal at the dot, so it has no ball.")
    sides = [_window(shop.lower[op], shop.upper[op], p[op], ball) for op in ops]
    if window is not None:
        sides = [(exact(low), exact(high)) for low, high in window] if np.shape(window) == (2, 2) else []
        if not sides or not all(0 <= low < high for low, high in sides):
            raise InputError("Give the window as ((left, right), (bottom, top)), each rising from 0 or more.")
    found = regions(shop, dict(zip(ops, sides)), p, objective, schedule, time_limit)
    if not found.proven:
        notes.append("Not proven: better schedules may exist.")
    names = [f"{_letter(k)}: {member}" for k, member in enumerate(found.schedules)]
    dx, dy = (float(high - low) / CELLS / 2 for low, high in sides)
    strips, letters = [], []
    for row, height in zip(found.owner, found.ys.tolist()):
        cuts = [0, *(np.flatnonzero(np.diff(row)) + 1).tolist(), CELLS]
        for start, end in zip(cuts, cuts[1:]):
            across = {"x": float(found.xs[start] - dx), "x2": float(found.xs[end - 1] + dx)}
            strips.append(across | {"y": height - dy, "y2": height + 2 * dy, "Schedule": names[row[start]]})
    for k in range(len(names)):
        if (spot := _deepest(found.owner == k)) is not None:
            letters.append(
                {"x": float(found.xs[spot[1]]), "y": float(found.ys[spot[0]]), "label": _letter(k)}
            )
    h, v = (
        along(
            field, f"Time of {shop.operation(op)}", domain=[float(low), float(high)], nice=False, zero=False
        )
        for field, op, (low, high) in zip("xy", ops, sides)
    )

    def frame(ends: list[tuple[Exact, Exact]], **style: Any) -> Spec:
        box = [dict(zip(("x", "x2", "y", "y2"), map(float, (*ends[0], *ends[1]))))] if ends else []
        return layer(
            box, "rect", {"fill": None, "stroke": INK, "clip": True} | style, x=h, x2="x2", y=v, y2="y2"
        )

    key = dict(zip(names, vega.colours(len(names))))
    legend = {"direction": "vertical", "labelLimit": 680, "symbolLimit": LISTED, "symbolType": "square"}
    colour = vega.keyed("Schedule", "Optimal schedule", key, **legend)
    centre = [{"x": float(p[ops[0]]), "y": float(p[ops[1]])}]
    layers = [
        layer(strips, "rect", {"clip": True}, x=h, x2="x2", y=v, y2="y2", color=colour, tooltip=["Schedule"]),
        frame([(shop.lower[op], shop.upper[op]) for op in ops], strokeDash=[5, 4], strokeWidth=1.3),
        frame([(max(p[op] - ball, 0), p[op] + ball) for op in ops] if ball else [], strokeWidth=2.2),
        layer(centre, "circle", {"color": INK, "size": 60, "opacity": 1, "clip": True}, x=h, y=v),
        layer(
            letters,
            "text",
            {"fontSize": 15, "fontWeight": "bold", "color": INK, "dx": 9, "dy": -9},
            x=h,
            y=v,
            text="label",
        ),
    ]
    return vega.figure(
        layers, f"Which schedule has the optimal {WORDS[objective]}", " ".join(notes), width, width * 0.85
    )


def _letter(k: int) -> str:
    return chr(ord("A") + k % 26) + str(k // 26 or "")


def _deepest(inside: Array) -> tuple[int, int] | None:
    """A cell far from the edge of a region, or None if the region is too thin for a letter."""
    for depth in range(CELLS):
        wide = np.pad(inside, 1)
        core = inside & wide[:-2, 1:-1] & wide[2:, 1:-1] & wide[1:-1, :-2] & wide[1:-1, 2:]
        if not core.any():
            cells = np.argwhere(inside)
            return tuple(cells[len(cells) // 2]) if depth > 4 else None
        inside = core
    return None
