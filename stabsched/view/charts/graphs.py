"""Graphs: a shop's mixed graph, a schedule's digraph, and the dominance digraph in layers."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from ...model.instance import Instance
from ...model.schedule import Schedule, route_arcs
from . import vega
from .vega import BLUE, GREY, INK, LETTER, RED, Spec, along, layer, short

ROUTE, ADDED, CONFLICT, ORDER, CRITICAL = (
    "Route",
    "Added precedence",
    "Conflict",
    "Machine order",
    "Critical path",
)
ALONE = "On one machine only, in any order"
STROKES = {ROUTE: INK, ADDED: vega.GREEN, CONFLICT: GREY, ORDER: BLUE, CRITICAL: RED, "Goes before": GREY}


@dataclass
class Node:
    """A box with its centre and half its size in pixels, and the fields of its label and tooltip."""

    at: complex
    half: complex
    fields: Spec

    def rim(self, towards: complex) -> complex:
        """Where a line from the centre leaves the box."""
        way = towards - self.at
        return self.at + way / max(
            abs(way.real) / (self.half.real + 1), abs(way.imag) / (self.half.imag + 1), 1
        )


def _controls(nodes: dict[Any, Node], edges: list[tuple[Any, Any, str]]) -> list[complex]:
    """Each arrow's control point. It bends as little as will take it round the boxes in its way."""
    centres, halves = (np.array([getattr(node, name) for node in nodes.values()]) for name in ("at", "half"))
    index = {name: i for i, name in enumerate(nodes)}
    ends = np.array([(index[tail], index[head]) for tail, head, _ in edges], dtype=int).reshape(-1, 2)
    (a, b), t = centres[ends.T], np.linspace(0, 1, 15)[:, None]
    best, fewest = (a + b) / 2, np.full(len(edges), np.inf)
    for bend in (0, 40, -40, 70, -70, 110, -110) if len(edges) <= 150 else ():
        todo = np.flatnonzero(fewest)
        u, v = a[todo], b[todo]
        control = (u + v) / 2 + 1j * (v - u) / abs(v - u) * bend
        curve = ((1 - t) ** 2 * u + 2 * t * (1 - t) * control + t**2 * v)[:, :, None]
        level = abs(curve.imag - centres.imag) < halves.imag + 3
        hit = (level & (abs(curve.real - centres.real) < halves.real + 3)).any(axis=0)
        np.put_along_axis(hit, ends[todo], False, axis=1)
        better = hit.sum(axis=1) < fewest[todo]
        best[todo[better]], fewest[todo[better]] = control[better], hit.sum(axis=1)[better]
    return list(best.tolist())


def _network(
    nodes: dict[Any, Node], edges: list[tuple[Any, Any, str]], kinds: list[str], colour: Spec, size: complex
) -> list[Spec]:
    """Layers of boxes and arrows."""
    lines, heads = [], []
    for number, ((tail, head, kind), control) in enumerate(zip(edges, _controls(nodes, edges))):
        start, end = nodes[tail].rim(control), nodes[head].rim(control)
        way = (end - control) / (abs(end - control) or 1)
        for step, point in enumerate((start, control, end if kind == CONFLICT else end - 4 * way)):
            lines.append({"edge": number, "step": step, "kind": kind} | _xy(point))
        if kind != CONFLICT:
            angle = math.degrees(math.atan2(way.real, -way.imag))
            heads.append({"kind": kind, "angle": round(angle)} | _xy(end - 4 * way))
    boxes = [
        node.fields | _xy(node.at - node.half) | _xy(node.at + node.half, "2") for node in nodes.values()
    ]
    labels = [node.fields | _xy(node.at) | {"room": 2 * node.half.real - 4} for node in nodes.values()]
    x, y = _plane(size)
    stroke = vega.keyed("kind", None, {kind: STROKES[kind] for kind in kinds}, len(kinds) > 1)
    line = {"interpolate": "basis", "strokeWidth": {"expr": f"datum.kind == '{CRITICAL}' ? 3 : 1.3"}}
    line["strokeDash"] = {"expr": f"datum.kind == '{CONFLICT}' ? [4, 3] : [1, 0]"}
    arrow = {
        "shape": "triangle",
        "size": 22,
        "strokeWidth": 3,
        "opacity": 1,
        "angle": {"expr": "datum.angle"},
    }
    text = {"color": INK, "limit": {"expr": "datum.room"}, "lineBreak": "\n", "lineHeight": 13}
    text["dy"] = -6 if next(iter(nodes.values())).half.imag > 15 else 0
    tips = [name for name in boxes[0] if name[0].isupper()]
    box = {"cornerRadius": 7, "stroke": GREY, "strokeWidth": 0.7}
    return [
        layer(lines, "line", line, x=x, y=y, detail="edge", order="step", stroke=stroke),
        layer(heads, "point", arrow, x=x, y=y, stroke=stroke | {"legend": None}),
        layer(boxes, "rect", box, x=x, x2="x2", y=y, y2="y2", fill=colour, tooltip=tips),
        layer(labels, "text", text, x=x, y=y, text="label", tooltip=tips),
    ]


def _xy(point: complex, suffix: str = "") -> Spec:
    return {"x" + suffix: round(point.real, 1), "y" + suffix: round(point.imag, 1)}


def _plane(size: complex) -> tuple[Spec, Spec]:
    x = along("x", None, domain=[0, size.real], nice=False)
    return x, along("y", None, domain=[0, size.imag], nice=False, reverse=True)


def _operations(
    shop: Instance,
    times: list[str],
    edges: list[tuple[int, int, str]],
    kinds: list[str],
    title: str,
    note: str,
) -> Spec:
    """A row for each job and a column for each step, coloured by machine."""
    machines = [[*shop.machines, "no machine"][m] for m in shop.machine_of]
    wide = min(max(map(len, [*machines, *times])), 16) * LETTER + 16
    nodes = {}
    for op, j in enumerate(shop.job_of.tolist()):
        at = complex((op - shop.first[j] + 0.5) * (wide + 100), 84 * j + 34)
        fields = {"Job": shop.jobs[j], "Machine": machines[op], "Time": times[op]}
        nodes[op] = Node(at, complex(wide / 2, 18), fields | {"label": f"{machines[op]}\n{times[op]}"})
    size = complex(np.diff(shop.first).max() * (wide + 100), 84 * len(shop.jobs) - 16)
    key = {"no machine": "white"} | dict(zip(shop.machines, vega.colours(len(shop.machines))))
    kinds = [ROUTE, *[ADDED] * bool(shop.arcs), *kinds]
    layers = _network(nodes, edges, kinds, vega.keyed("Machine", None, key, legend=False), size)
    names = [{"x": 0, "y": 84 * j + 34, "label": job} for j, job in enumerate(shop.jobs)]
    x, y = _plane(size)
    layers.append(
        layer(names, "text", {"align": "right", "fontWeight": "bold", "limit": 170}, x=x, y=y, text="label")
    )
    return vega.figure(layers, title, note, size.real, size.imag)


def _fixed_arcs(shop: Instance) -> dict[tuple[int, int], str]:
    vega.check_size(shop.size, "operations", 120)
    return {arc: ADDED if arc in shop.arcs else ROUTE for arc in route_arcs(shop)}


def mixed_graph(shop: Instance) -> Spec:
    """Arcs that every schedule has, and an edge for each pair of operations that need the same machine."""
    edges = [(*arc, kind) for arc, kind in _fixed_arcs(shop).items()]
    for machine in range(len(shop.machines)):
        pairs = combinations(np.flatnonzero(shop.machine_of == machine).tolist(), 2)
        edges += [
            (a, b, CONFLICT)
            for a, b in pairs
            if shop.job_of[a] != shop.job_of[b] and not {(a, b), (b, a)} & {*shop.arcs}
        ]
    times = [short(a) if a == b else f"[{short(a)}, {short(b)}]" for a, b in zip(shop.lower, shop.upper)]
    return _operations(
        shop, times, edges, [CONFLICT], "Mixed graph", "A schedule gives each dashed edge a direction."
    )


def digraph(schedule: Schedule, p: Any = None) -> Spec:
    """The mixed graph with its conflicts settled, and its longest path in the scenario `p`."""
    shop = schedule.instance
    arcs = _fixed_arcs(shop)
    arcs = (
        dict.fromkeys(schedule.arcs, ORDER)
        | arcs
        | dict.fromkeys(pairwise(schedule.critical_path(p)), CRITICAL)
    )
    edges, times = [(*arc, kind) for arc, kind in arcs.items()], list(map(short, shop.scenario(p)))
    note = f"The makespan, {short(schedule.value(p, 'makespan'))}, is the length of the critical path."
    return _operations(shop, times, edges, [ORDER, CRITICAL], "The schedule's digraph", note)


def dominance(order: Any, *, width: float = 460, height: float | None = None) -> Spec:
    """The transitive reduction from the top down, each job one layer below the last that precedes it."""
    shop = order.instance
    vega.check_size(len(shop.weights), "jobs", 200)
    arcs, before = list(order.arcs()), defaultdict(list)
    for tail, head in arcs:
        before[head].append(tail)
    wide = min(max(map(len, shop.jobs)), 18) * LETTER + 14
    across = max(int((width - 16) / (wide + 8)), 1)
    place: dict[str, tuple[float, float]] = {}
    routes: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for block in order.blocks:
        j = shop.position(block[0])
        route = [shop.machines[m] for m in shop.machine_of[shop.first[j] : shop.first[j + 1]]]
        routes[" → ".join(route) if route[1:] or not shop.machines[1:] else ALONE].append(block)
    if ALONE in routes:
        routes[ALONE] = [sum(routes.pop(ALONE), ())]
    row, conflicts, headings = 0.0, [], []
    for name, block in ((name, block) for name, blocks in routes.items() for block in blocks):
        if len(routes) > 1 and block is routes[name][0]:
            headings.append((row + 0.35, name))
            row += 0.6
        depth: dict[str, int] = {}
        inner = {job: [other for other in before[job] if other in block] for job in block}
        for job in TopologicalSorter(inner).static_order():
            depth[job] = 1 + max((depth[other] for other in inner[job]), default=-1)
        top = row
        for level in range(max(depth.values()) + 1):
            jobs = [job for job in block if depth[job] == level]
            for part in np.array_split(np.arange(len(jobs)), math.ceil(len(jobs) / across)):
                gap = min((width - 16) / len(part), wide + 70)
                place |= {
                    jobs[i]: (width / 2 + (k - (len(part) - 1) / 2) * gap, row) for k, i in enumerate(part)
                }
                row += 1
        if len(block) > 1 and name != ALONE:
            conflicts.append((top, row, block))
    height = height or row * (62 if row <= 6 else 40)
    step = height / row
    classes = {job: name for name, jobs in order.classes.items() for job in jobs}
    half = complex(wide / 2, min(11, step * 0.3))
    nodes = {
        job: Node(
            complex(x, (y + 0.5) * step), half, {"Job": job, "Class": classes.get(job, "none"), "label": job}
        )
        for job, (x, y) in place.items()
    }
    key = dict(zip(order.classes, vega.colours(len(order.classes)))) or {"none": vega.HUES[0]}
    colour = vega.keyed(
        "Class", "Class", key, bool(classes), columns=max(int(width / 65), 1), symbolType="square"
    )
    size = complex(width, height)
    x, y = _plane(size)
    sets = [
        {"x": 0, "x2": width, "y": top * step + 2, "y2": end * step - 2, "Conflict set": ", ".join(block)}
        for top, end, block in conflicts
    ]
    shade = {"color": "#f1f3f5", "cornerRadius": 8}
    layers = [layer(sets, "rect", shade, x=x, x2="x2", y=y, y2="y2", tooltip=["Conflict set"])]
    names = [{"x": 0, "y": top * step, "label": name} for top, name in headings]
    layers.append(layer(names, "text", {"align": "left", "color": GREY}, x=x, y=y, text="label"))
    layers += _network(nodes, [(u, v, "Goes before") for u, v in arcs], ["Goes before"], colour, size)
    note = "Arrow: always goes first. Shaded: a conflict set."
    return vega.figure(layers, "Dominance digraph", note, width, height)
