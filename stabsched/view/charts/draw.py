"""Each result's picture."""

from __future__ import annotations

from typing import Any

from ...model.errors import InputError
from ...model.interval_order import Dominance
from ...model.results import Radius, Regret, Solution
from ...model.schedule import Schedule
from ...model.sets import DominantSet
from ...online.execution import Execution
from ...single_machine.box import StabilityBox
from . import gantt, graphs, intervals, members, vega
from .day import Moment
from .vega import Spec

UNASKED = 2000  # operations; a larger result draws itself only when its chart is asked for


def picture(result: Any, **options: Any) -> Spec:
    """The specification of a result's chart."""
    match result:
        case Schedule():
            return gantt.gantt(result, **options)
        case Solution():
            options = {"p": result.p, "objective": result.objective} | options
            return gantt.gantt(result.schedule, **options)
        case Radius() | Regret():
            options = {"objective": result.objective} | options
            planned = result.p if isinstance(result, Radius) else result.schedule.instance.midpoint
            if result.competitor is None or result.scenario is None:
                return gantt.gantt(result.schedule, planned, **options)
            where = "where a rival draws level" if isinstance(result, Radius) else "on its worst day"
            where = where if result.proven or isinstance(result, Radius) else "on the worst day found"
            return gantt.rivalry(
                result.schedule, result.competitor, result.scenario, planned, where, **options
            )
        case Dominance():
            return graphs.dominance(result, **options)
        case DominantSet():
            return members.members(result, **options)
        case StabilityBox():
            return intervals.ratios(result, **options)
        case Execution():
            return Moment.of(result).picture(**options)
    raise InputError(f"There is no chart of a {type(result).__name__}.")


def chart(result: Any, **options: Any) -> Any:
    """What a result's ``chart`` method returns."""
    return vega.altair(picture(result, **options))


def bundle(result: Any) -> Any:
    """What a notebook shows for a result: its sentence, above its picture unless that would be huge."""
    sentence = str(result)
    shop = getattr(result, "instance", None) or result.schedule.instance
    try:
        vega.check_size(shop.size, "operations", UNASKED)
        return vega.mimebundle(vega.captioned(picture(result), sentence), sentence)
    except vega.TooLarge:
        return {"text/plain": sentence}
