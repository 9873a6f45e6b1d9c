"""Charts that belong to no result, as ``stabsched.charts``. Each is an Altair chart that shows offline."""

from __future__ import annotations

from typing import Any

from ...method import checked
from ...model.instance import Instance
from ...model.schedule import Schedule
from . import graphs, intervals, regions
from .vega import altair, offline, svg

__all__ = ["bounds", "digraph", "mixed_graph", "offline", "scenario_map", "svg"]


def bounds(instance: Instance, p: Any = None) -> Any:
    """The interval of each processing time, with the scenario `p` marked if one is given.

    Examples
    --------
    >>> ss.charts.bounds(ss.load("example-2009"))
    <chart>
    """
    shop = checked(instance, Instance)
    return altair(intervals.bounds(shop, None if p is None else shop.scenario(p)))


def mixed_graph(instance: Instance) -> Any:
    """The operations, with arcs along the routes and an edge wherever two need the same machine.

    Examples
    --------
    >>> ss.charts.mixed_graph(ss.load("three-jobs"))
    <chart>
    """
    return altair(graphs.mixed_graph(checked(instance, Instance)))


def digraph(schedule: Schedule, p: Any = None) -> Any:
    """The mixed graph as a schedule directs it, with the critical path of the scenario `p`.

    Examples
    --------
    >>> ss.charts.digraph(ss.load("three-jobs").schedule(["J3", "J1", "J2"]))
    <chart>
    """
    return altair(graphs.digraph(checked(schedule, Schedule), p))


def scenario_map(
    instance: Instance,
    x: Any,
    y: Any,
    *,
    p: Any = None,
    objective: str | None = None,
    schedule: Schedule | None = None,
    window: Any = None,
    time_limit: float | None = 60,
) -> Any:
    """The plane of two processing times, coloured by the schedule that is optimal at each point.

    Parameters
    ----------
    instance : Instance
    x, y : operations
        Each as ``(job, machine)`` or ``(job, step)``, steps from 1. A job of one operation is enough.
    p : scenario, optional
        Where all the other times stay; by default the midpoints.
    objective, time_limit
        As for `stabsched.solve`.
    schedule : Schedule, optional
        It wins every tie, so its region is all of the plane where it is optimal. Its stability ball is drawn.
    window : ((left, right), (bottom, top)), optional
        The part of the plane to show; by default the bounds and the ball, with a margin.

    Examples
    --------
    >>> ss.charts.scenario_map(ss.load("example-2010"), "J2", "J3")
    <chart>
    """
    shop = checked(instance, Instance)
    return altair(regions.Map.of(shop, x, y, p, objective, schedule, window, time_limit).picture())
