"""The report as HTML: a page that stands alone, or a fragment for a notebook."""

from __future__ import annotations

import base64
from collections.abc import Callable
from contextlib import suppress
from html import escape
from typing import Any

from ..model.errors import InputError
from ..report.analysis import Report
from . import charts

CHARTED = 6000  # operations
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.7rem; overflow-wrap: anywhere }
h2 { font-size: 1.15rem; margin: 1.8rem 0 .4rem; padding-top: .8rem; border-top: 1px solid #d0d7de }
p { margin: .3rem 0; overflow-wrap: anywhere }
figure { margin: 1rem 0; break-inside: avoid }
svg { max-width: 100%; height: auto }
"""


def _body(report: Report, level: int, image: Callable[[Any], str]) -> str:
    plan, objective = report.schedule, report.optimum.objective
    figures: dict[int, Callable[[], Any]] = {1: lambda: plan.gantt(objective=objective)}
    if report.regret.competitor:
        figures[2] = report.regret.chart
    parts = []
    for position, (heading, lines) in enumerate(report.sections().items()):
        parts += [f"<h{level}>{escape(heading)}</h{level}>", *(f"<p>{escape(line)}</p>" for line in lines)]
        if position in figures and plan.instance.size <= CHARTED:
            with suppress(InputError):  # too large to draw
                parts.append(f"<figure>{image(figures[position]())}</figure>")
    return "\n".join(parts)


def page(report: Report, title: str) -> str:
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{escape(title)}</h1>\n{_body(report, 2, charts.svg)}\n</body>\n</html>\n"
    )


def fragment(report: Report) -> str:
    """JupyterLab removes inline SVG from a notebook that it does not trust yet, so the charts are images."""

    def image(chart: Any) -> str:
        png = base64.b64encode(charts.render.svg_to_png(charts.svg(chart))).decode()
        return f'<img alt="Gantt chart" src="data:image/png;base64,{png}">'

    return f'<div class="tex2jax_ignore mathjax_ignore">{_body(report, 4, image)}</div>'
