"""Each result's picture."""

from __future__ import annotations

from typing import Any

from ...model.errors import InputError
from ...model.inputs import Chart
from ...model.interval_order import Dominance
from ...model.results import LeastRegret, MostStable, Radius, Regret, Solution
from ...model.schedule import Schedule
from ...model.sets import DominantSet
from ...online.execution import Execution
from ...single_machine.box import StabilityBox
from . import dominance, gantt, intervals, members, render, vega
from .day import Moment
from .vega import Spec

UNASKED = 2000  # operations; a larger result draws itself only when its chart is asked for


def picture(result: object, **options: Any) -> Spec:
    """The specification of a result's chart. Every kind takes the options `width` and `height`."""
    for size in ("width", "height"):
        if options.get(size) is None:  # which stands for the default
            options.pop(size, None)
    match result:
        case Schedule():
            return gantt.gantt(result, **options)
        case Solution():
            options = {"p": result.p, "objective": result.objective} | options
            return gantt.gantt(result.schedule, **options)
        case LeastRegret():
            name = "The schedule of least regret" if result.proven else "The best schedule found"
            return _rivalry(result.regret, name, options)
        case MostStable():
            name = "The most stable optimum" if result.proven else "The most stable schedule found"
            return _rivalry(result.radius, name, options)
        case Radius() | Regret():
            return _rivalry(result, "The schedule", options)
        case Dominance():
            return dominance.dominance(result, **options)
        case DominantSet():
            return members.members(result, **options)
        case StabilityBox():
            return intervals.ratios(result, **options)
        case Execution():
            return Moment.of(result).picture(**options)
    raise InputError(f"There is no chart of a {type(result).__name__}.")


def _rivalry(result: Radius | Regret, name: str, options: Spec) -> Spec:
    """The schedule above its competitor in the scenario where it is caught; alone if it has none."""
    options = {"objective": result.objective} | options
    planned = result.p if isinstance(result, Radius) else result.schedule.instance.midpoint
    if result.competitor is None or result.scenario is None:
        verdict = "which no rival beats" if result.proven else "against which no rival was found"
        options.setdefault("title", f"{name}, {verdict}")
        return gantt.gantt(result.schedule, planned, **options)
    if isinstance(result, Radius):
        where = "where a rival draws level"
    else:
        loss = "its largest loss" if result.proven else "the largest loss found"
        where = f"on the day of {loss}"
    titles = options.pop("title", f"{name}, {where}"), "The rival, with the same times"
    options = {"titles": titles, "changed_from": planned} | options
    return gantt.pair(result.schedule, result.competitor, result.scenario, **options)


def altair(spec: Spec) -> Chart:
    """The Altair chart of a specification. Altair takes seconds to load, and widgets do without it."""
    from . import altair_charts

    return altair_charts.of(spec)


def chart(result: object, **options: object) -> Chart:
    """What a result's ``chart`` method returns."""
    return altair(picture(result, **options))


def bundle(result: Any) -> Spec | tuple[Spec, Spec]:
    """What a notebook shows for a result: its sentence, above its picture unless that would be huge."""
    sentence = str(result)
    shop = getattr(result, "instance", None) or result.schedule.instance
    try:
        vega.check_size(shop.size, "operations", UNASKED)
        return render.mimebundle(vega.captioned(picture(result), sentence), sentence)
    except vega.TooLarge:
        return {"text/plain": sentence}
