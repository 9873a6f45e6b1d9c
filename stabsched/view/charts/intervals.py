"""Charts of intervals: the bounds on the times, and on one machine the ratios with a stability box."""

from __future__ import annotations

import math
from typing import Any

from ...model.exact import Exact, Extended
from ...model.instance import Instance
from ...model.vectors import Numbers
from ...single_machine import StabilityBox
from . import vega
from .gantt import job_colours
from .vega import BLUE, GREY, INK, PALE, RED, Spec, along, layer, short

ROWS = 2000


def _height(count: int, each: float) -> float:
    return min(count * each, max(count * 13, 420), 900)


def _spans(spans: list[Spec], x: Spec, y: Spec, tips: list[str], style: Spec, **encoding: Any) -> list[Spec]:
    """A bar for each interval, and a dot where it is a single point."""
    points = [span for span in spans if span["x"] == span["x2"]]
    dot = {"filled": True, "size": 55, "opacity": 1, "stroke": INK, "strokeWidth": 0.7}
    return [
        layer(spans, "bar", {"cornerRadius": 2} | style, x=x, x2="x2", y=y, tooltip=tips, **encoding),
        layer(points, "point", style | dot, x=x, y=y, tooltip=tips, **encoding),
    ]


def _times(shop: Instance, names: list[str]) -> list[Spec]:
    machines = [*shop.machines, "none"]
    return [
        {"row": name, "Job": shop.jobs[j], "Machine": machines[m], "x": float(low), "x2": float(high)}
        | {"Bounds": f"{short(low)} to {short(high)}"}
        for name, j, m, low, high in zip(names, shop.job_of, shop.machine_of, shop.lower, shop.upper)
    ]


def bounds(
    shop: Instance, p: Numbers | None = None, *, before: Instance | None = None, width: float = 420
) -> Spec:
    """Each time's interval, with the scenario `p` on it and the wider bounds of `before` behind it.

    On one or two machines a job has one row, so that its two times can be compared.
    """
    vega.check_size(shop.size, "operations", ROWS)
    visits = set(zip(shop.job_of.tolist(), shop.machine_of.tolist()))
    by_job = len(shop.machines) <= 2 and len(visits) == shop.size and shop.machine_of.min() >= 0
    paired = by_job and len(shop.machines) == 2
    names = [shop.jobs[j] if by_job else shop.operation(op) for op, j in enumerate(shop.job_of)]
    order = list(dict.fromkeys(names))
    x, y = (
        along("x", "Processing time", zero=True),
        vega.lanes("row", "Job" if by_job else "Operation", order, 0.3),
    )
    shift: Spec = {}
    colour, tips = job_colours(shop, legend=False), ["Job", "Machine", "Bounds"]
    if paired:
        shift = {"yOffset": {"field": "Machine", "type": "nominal", "scale": {"domain": list(shop.machines)}}}
        colour = vega.keyed("Machine", "Machine", dict(zip(shop.machines, (BLUE, "#e69f00"))))
    layers = _spans(_times(shop, names), x, y, tips, {}, color=colour, **shift)
    note = None
    if before is not None:
        layers.insert(0, _spans(_times(before, names), x, y, tips, {"color": PALE}, **shift)[0])
        note = "Grey: ruled out by now. Dots: known times."
    if p is not None:
        marks = [row | {"x": float(time), "Takes": short(time)} for row, time in zip(_times(shop, names), p)]
        style = {"shape": "diamond", "filled": True, "color": INK, "opacity": 1, "size": 45}
        layers.append(layer(marks, "point", style, x=x, y=y, tooltip=[*tips, "Takes"], **shift))
        note = "Diamonds: the scenario."
    return vega.figure(layers, "Bounds on the times", note, width, _height(len(order), 32 if paired else 22))


def slack(shop: Instance, radius: Extended, *, width: float) -> Spec:
    """How far each time may be from its midpoint, against how far a stability radius lets it be."""
    halves = (shop.upper - shop.midpoint).rough.tolist()
    kinds = {"Covered by the radius": BLUE, "Beyond it": RED}
    width -= 60  # room for the label
    reach = float(radius) if radius < math.inf else 1.2 * max(halves) or 1
    parts = [
        {"Operation": shop.operation(op), "x": op + 0.15, "x2": op + 0.85, "y": top, "y2": 0, "part": kind}
        | {"Error up to": f"{half:.4g}"}
        for op, half in enumerate(halves)
        for kind, top in reversed([*zip(kinds, (min(half, reach), half))])
    ]
    x = along("x", "Operations, job by job", domain=[0, shop.size], nice=False)
    x["axis"] |= {"labels": False, "ticks": False, "grid": False}
    y = along("y", "Largest error")
    y["axis"]["tickCount"] = 3
    line = [{"y": reach, "label": f"radius {short(radius)}"}]
    colour = vega.keyed("part", None, kinds, legend=False)
    text = {"align": "left", "dx": 4, "fontWeight": "bold", "color": INK}
    layers = [
        layer(parts, "rect", x=x, x2="x2", y=y, y2="y2", color=colour, tooltip=["Operation", "Error up to"]),
        layer(line, "rule", {"color": INK, "strokeWidth": 1.5}, y=y),
        layer(line, "text", text, x={"value": width}, y=y, text="label"),
    ]
    note = "While no bar passes the line, the schedule is optimal in every scenario."
    return vega.figure(layers, "The bounds against the radius", note, width, 70)


def ratios(box: StabilityBox, *, width: float = 520) -> Spec:
    """The jobs' intervals of weight ÷ time in the order of a stability box, with its ranges on them."""
    shop = box.schedule.instance
    vega.check_size(shop.size, "jobs", ROWS)

    def span(job: str, low: Exact, high: Exact) -> Spec:
        weight = shop.weights[shop.position(job)]
        x, x2 = (float(weight / time) if time else math.inf if weight else 0.0 for time in (high, low))
        times = {"Times": f"{short(low)} to {short(high)}", "Ratios": f"{x:.4g} to {x2:.4g}"}
        return {"Job": job, "Weight": short(weight), "x": x, "x2": x2} | times

    order, limits = box.schedule.order or (), dict(zip(shop.jobs, zip(shop.lower, shop.upper)))
    whole: list[Spec] = [span(job, *limits[job]) | {"part": "Possible ratios"} for job in order]
    ranges = [span(job, *ends) | {"part": "Range in the box"} for job in order if (ends := box.range(job))]
    finite = [end for row in whole for end in (row["x"], row["x2"]) if end < math.inf] or [1.0]
    for row in (*whole, *ranges):  # a time of zero has an infinite ratio: its bar runs past all the others
        row.update({end: min(row[end], 1.15 * max(finite) or 1) for end in ("x", "x2")})
    tops = {row["Job"]: row["x2"] for row in whole}
    labels = [row | {"x": tops[row["Job"]]} for row in ranges if len(order) <= 60]
    scale: Spec = {"type": "log"} if 0 < 30 * min(finite) < max(finite) else {"zero": False}
    x = along("x", "Weight ÷ time (the highest should go first)", nice=False, padding=12, **scale)
    y, tips = vega.lanes("Job", "Job, first to last", order, 0.35), ["Job", "Weight", "Times", "Ratios"]
    colour = vega.keyed(
        "part", None, {"Possible ratios": "#b8c2cc", "Range in the box": RED}, symbolType="square"
    )
    layers = [
        layer(ranges, "rect", {"color": RED, "opacity": 0.09}, x=x, x2="x2"),
        *_spans(whole + ranges, x, y, tips, {}, color=colour),
        layer(
            labels, "text", {"align": "left", "dx": 7, "color": GREY, "fontSize": 10}, x=x, y=y, text="Times"
        ),
    ]
    note = "In its range a job is in the right place, whatever the others take. Labels give the times."
    return vega.figure(layers, "Ratio intervals and the stability box", note, width, _height(len(order), 28))
