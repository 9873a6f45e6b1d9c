"""Vega-Lite specifications as plain dicts, and the Altair charts made of them that show offline.

Pictures are built as dicts because a slider cannot wait for Altair's validation. They keep to Vega-Lite 5,
which is what JupyterLab bundles. Users' text goes into data, domains and titles, never into expressions.
"""

from __future__ import annotations

import base64
import textwrap
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import altair as alt
import vl_convert

from ...model.errors import InputError
from ...model.exact import Extended
from ...model.words import show

Spec = dict[str, Any]

VERSION = "5.20"
MIME = "application/vnd.vegalite.v5+json"
WIDTH = 620
LETTER = 6.2  # the usual width of a letter in a label, in pixels
MOST = 20_000  # marks in one chart; browsers stall on many more

INK, GREY, PALE, BLUE, RED, GREEN = "#1f2933", "#7b8794", "#d9dee3", "#0072b2", "#d55e00", "#007a5a"
# Paul Tol's "light" scheme: distinct to colour-blind readers, and dark labels can be read on all of it.
HUES = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#aaaa00", "#dddddd", "#bbcc33")
STYLE: dict[str, Spec] = {
    "axis": {"gridColor": "#eef0f2", "domainColor": GREY, "tickColor": GREY, "labelFontSize": 11}
    | {"titleFontWeight": "normal", "titleColor": "#52606d", "labelLimit": 170},
    "legend": {"titleFontWeight": "normal", "titleColor": "#52606d", "labelFontSize": 11},
    "title": {"anchor": "start", "fontSize": 13, "color": INK, "subtitleColor": "#52606d", "offset": 8},
    "view": {"stroke": None},
}


class TooLarge(InputError):
    """There is too much to draw."""


def check_size(count: int, what: str, most: int = MOST) -> None:
    """Refuse a picture that nobody could read."""
    if count > most:
        raise TooLarge(f"This chart takes up to {most:,} {what}, not {count:,}. Use to_frame() for a table.")


def colours(count: int) -> list[str]:
    """The hues, then lighter and darker shades of them: 45 before any repeats."""

    def shade(i: int) -> str:
        hue, mix = HUES[i % len(HUES)], (0, 0.5, -0.2, 0.25, -0.1)[i // len(HUES) % 5]
        parts = (int(hue[k : k + 2], 16) for k in (1, 3, 5))
        return "#" + "".join(f"{round(v + mix * (255 - v if mix > 0 else v)):02x}" for v in parts)

    return [shade(i) for i in range(count)]


def short(value: Extended) -> str:
    """A number for a label, marked where it is rounded."""
    text = show(value)
    return f"≈{float(value):.5g}" if "about" in text or len(text) > 9 else text


def layer(rows: Iterable[Spec], mark: str, style: Spec | None = None, /, **encoding: Any) -> Spec:
    """One mark for each row. A channel given as text is a numeric field, and `tooltip` lists fields."""
    for channel, value in encoding.items():
        if channel == "tooltip":
            encoding[channel] = [{"field": name, "type": "nominal"} for name in value]
        elif isinstance(value, str):
            kind = "nominal" if channel in ("text", "detail") else "quantitative"
            encoding[channel] = {"field": value} | ({} if channel in ("x2", "y2") else {"type": kind})
    return {"data": {"values": list(rows)}, "mark": {"type": mark} | (style or {}), "encoding": encoding}


def along(field: str, title: str | None, **scale: Any) -> Spec:
    """A numeric position, with its axis unless `title` is None."""
    axis = None if title is None else {"title": title, "tickCount": 8}
    return {"field": field, "type": "quantitative", "axis": axis, "scale": scale}


def lanes(field: str, title: str, names: Sequence[str], padding: float = 0.25) -> Spec:
    """A row for each of `names`, from the top."""
    scale = {"type": "band", "domain": list(names), "paddingInner": padding, "paddingOuter": padding / 2}
    axis = {"title": title, "ticks": False, "domain": False, "labelPadding": 6, "labelOverlap": True}
    return {"field": field, "type": "nominal", "scale": scale, "axis": axis}


def keyed(field: str, title: str | None, key: dict[str, str], legend: bool = True, **style: Any) -> Spec:
    """A colour for each value of `field`, as `key` lists them."""
    scale = {"domain": list(key), "range": list(key.values())}
    shown = {"title": title, "orient": "bottom", "symbolOpacity": 1} | style
    return {"field": field, "type": "nominal", "scale": scale, "legend": shown if legend else None}


def raw(field: str, kind: str = "nominal") -> Spec:
    """A channel whose field holds the colour, angle or opacity itself."""
    return {"field": field, "type": kind, "scale": None}


def figure(layers: list[Spec], title: str, note: str | None, width: float, height: float) -> Spec:
    """Layers under a title and a note on how to read them."""
    heading: Spec = {"text": title, "frame": "group"} | (
        {"subtitle": textwrap.wrap(note, int(width / 5.2))} if note else {}
    )
    return {"title": heading, "width": round(width), "height": round(height), "layer": layers}


def joined(direction: str, parts: list[Spec], **scales: str) -> Spec:
    """Figures side by side ("hconcat") or stacked ("vconcat"). Each keeps its colours unless told not to."""
    return {
        direction: parts,
        "spacing": 22,
        "resolve": {"scale": dict.fromkeys(("color", "fill"), "independent") | scales},
    }


def captioned(spec: Spec, sentence: str) -> Spec:
    """The figure under a sentence."""
    title = {"text": textwrap.wrap(sentence, 105, max_lines=5), "fontWeight": "normal", "fontSize": 14}
    return {"title": title | {"offset": 14}, "vconcat": [spec]}


def finished(spec: Spec) -> Spec:
    """A whole specification in the house style, which gives way to any that it has already."""
    config = spec.get("config", {})
    style = {name: STYLE.get(name, {}) | config.get(name, {}) for name in STYLE}
    return spec | {"$schema": "https://vega.github.io/schema/vega-lite/v5.json", "config": config | style}


def mimebundle(spec: Spec, text: str) -> tuple[Spec, Spec]:
    """What a notebook shows, with its metadata: the live chart, and a picture for viewers without scripts."""
    spec, sharpness = finished(spec), 1.5
    png = vl_convert.vegalite_to_png(spec, vl_version=VERSION, scale=sharpness)
    data = {MIME: spec, "image/png": base64.b64encode(png).decode(), "text/plain": text}
    return data, {"image/png": {"width": round(int.from_bytes(png[16:20]) / sharpness)}}


def specification(chart: Any) -> Spec:
    """An Altair chart as a dict, however many rows it has."""
    if not isinstance(chart, alt.TopLevelMixin):
        raise InputError(f"Expected an Altair chart, not {type(chart).__name__}. A result has .chart().")
    with alt.data_transformers.enable("default", max_rows=None):
        return chart.to_dict(validate=False)


class Offline:
    """Mixed into an Altair class, so that its charts and their combinations need no network."""

    def _repr_mimebundle_(self, *args: Any, **keywords: Any) -> tuple[Spec, Spec]:
        return mimebundle(specification(self), repr(self))

    def __repr__(self) -> str:
        return "<chart>"


def _staying_offline(name: str) -> Any:
    return lambda self, *args, **keywords: offline(getattr(super(Offline, self), name)(*args, **keywords))


for _name in ("__add__", "__and__", "__or__", "facet", "repeat"):  # these return a chart of another class
    setattr(Offline, _name, _staying_offline(_name))


@cache
def _offline_class(kind: Any) -> type:
    return kind if issubclass(kind, Offline) else type(kind.__name__, (Offline, kind), {})


def offline(chart: Any) -> Any:
    """A copy of any Altair chart that shows with no network, and as a picture in a saved notebook.

    Examples
    --------
    >>> import altair as alt
    >>> bars = alt.Chart(ss.load("example-2010").to_frame()).mark_bar().encode(x="weight", y="job")
    >>> ss.charts.offline(bars)
    <chart>
    """
    if not isinstance(chart, alt.TopLevelMixin):
        raise InputError(f"Expected an Altair chart, not {type(chart).__name__}. A result has .chart().")
    copy: Any = chart.copy(deep=False)
    object.__setattr__(copy, "__class__", _offline_class(copy.__class__))
    return copy


def svg(chart: Any) -> str:
    """A chart as SVG text, with no scripts and no links.

    Examples
    --------
    >>> ss.charts.svg(ss.charts.bounds(ss.load("three-jobs")))[:4]
    '<svg'
    """
    return vl_convert.vegalite_to_svg(finished(specification(chart)), vl_version=VERSION)


def altair(spec: Spec) -> Any:
    """The Altair chart of a specification."""

    kinds = {"layer": alt.LayerChart, "vconcat": alt.VConcatChart, "hconcat": alt.HConcatChart}

    def fill(blank: Any, part: Spec) -> Any:
        for key, value in part.items():  # constructors would validate, which takes seconds
            if key == "encoding":
                value = fill(alt.FacetedEncoding(), value)
            blank[key] = list(map(build, value)) if key in kinds else value
        return blank

    def build(part: Spec) -> Any:
        return fill(next((kind for key, kind in kinds.items() if key in part), alt.Chart)(), part)

    return offline(build(spec))
