"""Gantt charts: one schedule, a schedule beside its competitor, and a day in progress."""

from __future__ import annotations

from typing import Any

from ...model.instance import Instance
from ...model.objectives import OBJECTIVES
from ...model.schedule import Schedule
from ...model.vectors import Numbers, compare
from . import vega
from .vega import INK, LETTER, RED, Spec, along, layer, short

TIME = "Time"


def job_colours(shop: Instance, legend: bool = True, width: float = vega.WIDTH) -> Spec:
    """The same colour for a job in every chart, with a legend while there are hues enough."""
    key = dict(zip(shop.jobs, vega.colours(len(shop.jobs))))
    columns = max(int(width / (min(max(map(len, key)), 25) * LETTER + 30)), 1)
    return vega.keyed("Job", "Job", key, legend and len(key) <= 12, columns=columns, symbolType="square")


def rows(schedule: Schedule, p: Numbers) -> list[Spec]:
    """A row for each operation. Those that need no machine get a lane for their job."""
    shop = schedule.instance
    vega.check_size(shop.size, "operations")
    return [
        {"Job": shop.jobs[j], "Machine": shop.machines[m] if m >= 0 else f"{shop.jobs[j]} (no machine)"}
        | {"Start": short(start), "End": short(end), "Takes": short(time)}
        | {"Bounds": f"{short(low)} to {short(high)}", "x": float(start), "x2": float(end)}
        | {"label": shop.jobs[j], "opacity": 1}
        for j, m, start, end, time, low, high in zip(
            shop.job_of.tolist(), shop.machine_of.tolist(), *schedule.times(p), p, shop.lower, shop.upper
        )
    ]


def bars(shop: Instance, ops: list[Spec], width: float, legend: bool = True) -> tuple[list[Spec], Spec, int]:
    """The layers of labelled bars, their lanes, and the height that those need."""
    names = list(dict.fromkeys([*shop.machines, *(op["Machine"] for op in ops)]))
    crowded = 12 < len(shop.jobs) <= 100 and len(names) <= 6
    tall = min(max(map(len, shop.jobs)), 16) * LETTER + 24 if crowded else 0
    lane = max(min(38, 900 / len(names)), tall)
    scale = width / (max(op["x2"] for op in ops) or 1) / 1.05
    labels = []
    for op in ops:
        room = (op["x2"] - op["x"]) * scale - 2
        upright = crowded and room < min(len(op["label"]) * LETTER, 0.75 * lane)
        if lane > 12 and room > (4 if upright else 13):
            place = {"x": (op["x"] + op["x2"]) / 2, "angle": 270 * upright, "opacity": op["opacity"] ** 0.5}
            size = {"room": 0.75 * lane if upright else room, "size": min(room + 3, 10) if upright else 11}
            labels.append({"Machine": op["Machine"], "label": op["label"]} | place | size)
    y, x, opacity = (
        vega.lanes("Machine", "Machine", names),
        along("x", TIME),
        vega.raw("opacity", "quantitative"),
    )
    edge = {"stroke": "white", "strokeWidth": 1 if len(ops) < 500 else 0, "cornerRadius": 2}
    text = {"color": INK, "limit": {"expr": "datum.room"}, "fontSize": {"expr": "datum.size"}}
    tips = ["Job", "Machine", "Start", "End", "Takes", "Bounds"]
    colour = job_colours(shop, legend, width)
    layers = [
        layer(ops, "bar", edge, x=x, x2="x2", y=y, color=colour, opacity=opacity, tooltip=tips),
        layer(
            labels, "text", text | {"angle": {"expr": "datum.angle"}}, x=x, y=y, text="label", opacity=opacity
        ),
    ]
    return layers, y, round(lane * len(names))


def marker(moments: list[tuple[Any, str]], colour: str, lift: int = 0, **style: Any) -> list[Spec]:
    """Upright lines, each with a word above it."""
    marks, x = [{"x": float(time), "label": label} for time, label in moments], along("x", TIME)
    text = {"color": colour, "fontWeight": "bold", "baseline": "bottom", "align": "right", "dx": 8}
    return [
        layer(marks, "rule", {"color": colour, "strokeWidth": 1.5} | style, x=x),
        layer(marks, "text", text, x=x, y={"value": -2 - lift}, text="label"),
    ]


def gantt(
    schedule: Schedule,
    p: Any = None,
    *,
    objective: str | None = None,
    title: str = "Gantt chart",
    critical: bool = True,
    width: float | None = None,
    changed_from: Numbers | None = None,
    legend: bool = True,
) -> Spec:
    """A schedule in the scenario `p`. For flow time, the jobs' ends are marked in place of a path."""
    shop = schedule.instance
    p, objective = shop.scenario(p), shop.objective(objective)
    ops, notes = rows(schedule, p), []
    width = width or (vega.WIDTH if len(shop.jobs) <= 20 else 900)
    if changed_from is not None:
        for op, sign in zip(ops, compare(p, changed_from).tolist()):
            op["label"] = ("", "▲ ", "▼ ")[sign] + op["label"]
    layers, y, height = bars(shop, ops, width, legend)
    x = along("x", TIME)
    path = [ops[op] for op in schedule.critical_path(p, objective)]
    if critical and objective != "flow_time":
        outline = {
            "fill": None,
            "stroke": INK,
            "strokeWidth": 2 if len(ops) < 500 else 0.7,
            "cornerRadius": 2,
        }
        layers.append(layer(path, "bar", outline, x=x, x2="x2", y=y))
        notes.append("Outlined: the critical path.")
    elif critical and len(shop.machines) > 1:
        ends = [ops[op] for op in (shop.first[1:] - 1).tolist()]
        diamond = {"shape": "diamond", "filled": True, "color": INK, "opacity": 1, "size": 45}
        layers.append(layer(ends, "point", diamond, x=along("x2", TIME), y=y, tooltip=["Job", "End"]))
        notes.append("Diamonds: a job is complete.")
    if changed_from is not None:
        notes.append("▲ Longer than planned. ▼ Shorter.")
    value = f"{OBJECTIVES[objective].words} {short(schedule.value(p, objective))}"
    if objective == "flow_time":  # a sum, which has no place on the time axis
        layers += marker([(max(op["x2"] for op in ops), value)], RED)[1:]
    else:
        layers += marker([(path[-1]["x2"], value)], RED, strokeDash=[4, 3])
    return vega.figure(layers, title, " ".join(notes) if legend else None, width, height)


def rivalry(
    schedule: Schedule, competitor: Schedule, scenario: Numbers, planned: Numbers, where: str, **options: Any
) -> Spec:
    """A schedule above its competitor, on one time axis, in the scenario where it is caught."""
    options.pop("title", None)
    options["changed_from"] = planned
    rival = gantt(competitor, scenario, title="The rival, with the same times", **options)
    options["legend"] = False
    ours = gantt(schedule, scenario, title=f"The schedule, {where}", **options)
    if note := rival["title"].pop("subtitle", None):
        ours["title"]["subtitle"] = note
    return vega.joined("vconcat", [ours, rival], x="shared")
