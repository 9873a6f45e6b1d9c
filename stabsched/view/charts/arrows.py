"""Boxes joined by arrows, as all the graphs are drawn.

A point is a complex number of pixels, with y downwards.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import vega
from .vega import BLUE, GREEN, GREY, INK, RED, Spec, along, layer

ROUTE, ADDED, CONFLICT = "Route", "Added precedence", "Conflict"
ORDER, CRITICAL, DOMINATES = "Machine order", "Critical path", "Goes before"
STROKES = {ROUTE: INK, ADDED: GREEN, CONFLICT: GREY, ORDER: BLUE, CRITICAL: RED, DOMINATES: GREY}
BENDS = (0, 40, -40, 70, -70, 110, -110)  # pixels from a straight arrow's middle to its control point
ROUTED_EDGES = 150  # more than this are all drawn straight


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


@dataclass(frozen=True)
class Edge:
    """A line between two nodes, given by position. It has a head unless its `kind` is a conflict.

    The `label` stands on it, and its tooltip gives the `words`.
    """

    tail: int
    head: int
    kind: str
    label: str = ""
    words: str = ""


def plane() -> tuple[Spec, Spec]:
    """The channels that put a row's "x" and "y" at those pixels."""
    x, y = (along(field, None, domain=[0, 1], range=[0, 1], nice=False) for field in "xy")
    return x, y


def _xy(point: complex, suffix: str = "") -> Spec:
    return {"x" + suffix: round(point.real, 1), "y" + suffix: round(point.imag, 1)}


def _controls(nodes: Sequence[Node], edges: Sequence[Edge], size: complex) -> list[complex]:
    """Each arrow's control point. It bends as little as will take it round the boxes in its way."""
    centres, halves = np.array([node.at for node in nodes]), np.array([node.half for node in nodes])
    ends = np.array([(edge.tail, edge.head) for edge in edges], dtype=int).reshape(-1, 2)
    (tails, heads), t = centres[ends.T], np.linspace(0, 1, 15)[:, None]
    best, fewest_hits = (tails + heads) / 2, np.full(len(edges), np.inf)
    for bend in BENDS if len(edges) <= ROUTED_EDGES else ():
        todo = np.flatnonzero(fewest_hits)
        u, v = tails[todo], heads[todo]
        control = (u + v) / 2 + 1j * (v - u) / abs(v - u) * bend
        control = control.real.clip(0, size.real) + 1j * control.imag.clip(0, size.imag)
        curve = ((1 - t) ** 2 * u + 2 * t * (1 - t) * control + t**2 * v)[:, :, None]
        level = abs(curve.imag - centres.imag) < halves.imag + 3
        hit = (level & (abs(curve.real - centres.real) < halves.real + 3)).any(axis=0)
        np.put_along_axis(hit, ends[todo], False, axis=1)  # an arrow may touch its own two boxes
        better = hit.sum(axis=1) < fewest_hits[todo]
        best[todo[better]], fewest_hits[todo[better]] = control[better], hit.sum(axis=1)[better]
    return list(best.tolist())


def network(
    nodes: Sequence[Node], edges: Sequence[Edge], stroke: Spec, fill: Spec, size: complex
) -> list[Spec]:
    """Layers of boxes and arrows, with channels that colour an edge by its "kind" and a box by its fields."""
    lines, heads, lengths = [], [], []
    for number, (edge, control) in enumerate(zip(edges, _controls(nodes, edges, size))):
        start, end = nodes[edge.tail].rim(control), nodes[edge.head].rim(control)
        way = (end - control) / (abs(end - control) or 1)
        look = {"edge": number, "kind": edge.kind, "Line": edge.words or edge.kind}
        for step, point in enumerate((start, control, end if edge.kind == CONFLICT else end - 4 * way)):
            lines.append(look | {"step": step} | _xy(point))
        if edge.kind != CONFLICT:
            angle = math.degrees(math.atan2(way.real, -way.imag))
            heads.append({"kind": edge.kind, "angle": round(angle)} | _xy(end - 4 * way))
        if edge.label:
            lengths.append(look | {"label": edge.label} | _xy((start + 4 * control + end) / 6))
    boxes = [node.fields | _xy(node.at - node.half) | _xy(node.at + node.half, "2") for node in nodes]
    labels = [node.fields | _xy(node.at) for node in nodes]

    x, y = plane()
    line = {"interpolate": "basis", "strokeWidth": {"expr": f"datum.kind == '{CRITICAL}' ? 3 : 1.3"}}
    line["strokeDash"] = {"expr": f"datum.kind == '{CONFLICT}' ? [4, 3] : [1, 0]"}
    arrow = {"shape": "triangle", "size": 22, "strokeWidth": 3, "opacity": 1} | vega.from_rows("angle")
    text = {"color": INK, "lineBreak": "\n", "lineHeight": 13, "dy": -6 if "\n" in labels[0]["label"] else 0}
    tips = [name for name in boxes[0] if name[0].isupper()]
    box = {"cornerRadius": 7, "stroke": GREY, "strokeWidth": 0.7}
    layers = [
        layer(lines, "line", line, x=x, y=y, detail="edge", order="step", stroke=stroke, tooltip=["Line"]),
        layer(heads, "point", arrow, x=x, y=y, stroke=stroke | {"legend": None}),
        layer(boxes, "rect", box, x=x, x2="x2", y=y, y2="y2", fill=fill, tooltip=tips),
        layer(labels, "text", text, x=x, y=y, text="label", tooltip=tips),
    ]
    if lengths:
        bold: Spec = {"color": INK, "fontWeight": "bold"}
        halo = bold | {"stroke": "white", "strokeWidth": 4, "strokeJoin": "round"}
        for style in (halo, bold):
            layers.append(layer(lengths, "text", style, x=x, y=y, text="label", tooltip=["Line"]))
    return layers
