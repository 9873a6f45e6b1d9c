"""What a chart holds, and what its picture shows."""

import re
from xml.etree import ElementTree

import stabsched as ss
from stabsched.view.charts import render

NESTED = ("layer", "vconcat", "hconcat")


def marks(spec, kind=None):
    """The rows of every layer with this mark."""
    if "mark" in spec:
        return [spec["data"]["values"]] if kind in (None, spec["mark"]["type"]) else []
    return [rows for key in NESTED for part in spec.get(key, ()) for rows in marks(part, kind)]


def having(spec, field, kind=None):
    """The rows that have this field."""
    return [row for rows in marks(spec, kind) for row in rows if field in row]


def shape(spec):
    """The specification without its data."""
    return {key: list(map(shape, v)) if key in NESTED else v for key, v in spec.items() if key != "data"}


def words(chart):
    """The text that the picture shows. It parses as XML only if all names were escaped."""
    tree = ElementTree.fromstring(render.svg(chart) if isinstance(chart, dict) else ss.charts.svg(chart))
    assert not [node for node in tree.iter() if node.tag.endswith(("}script", "}b", "}a", "}image"))]
    return "\n".join(tree.itertext())


def measured(spec):
    """The picture's width and height, and its smallest text, in pixels."""
    text = render.svg(spec)
    assert "NaN" not in text
    tree = ElementTree.fromstring(text)
    smallest = min(map(float, re.findall(r'font-size="([\d.]+)px"', text)))
    return float(tree.get("width")), float(tree.get("height")), smallest
