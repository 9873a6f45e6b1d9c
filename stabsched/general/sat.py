"""The CP-SAT models. One worker searches, so that the same input gives the same schedule."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

from ortools.sat.python import cp_model

from ..model.clock import Clock, OutOfTime
from ..model.schedule import Schedule
from .network import Arcs, Box, Graph, Network

HORIZON = 2**36  # times with more digits are rounded outwards to fit
WEIGHTS = 2**20


class Model:
    """Any schedule that holds `arcs`, with these lengths, which may be variables."""

    def __init__(self, model: Any, net: Network, lengths: list[Any], horizon: int, arcs: Arcs = ()) -> None:
        self.model, self.graph = model, Graph(net, arcs)
        self.starts = [model.new_int_var(0, horizon, "") for _ in lengths]
        self.ends = [
            start + length if isinstance(length, int) else model.new_int_var(0, horizon, "")
            for start, length in zip(self.starts, lengths)
        ]
        spans = [model.new_interval_var(*parts, "") for parts in zip(self.starts, lengths, self.ends)]
        for tail, head in self.graph.arcs:
            model.add(self.ends[tail] <= self.starts[head])
        for ops in net.machines:
            model.add_no_overlap(spans[op] for op in ops)

    def solve(self, clock: Clock, effort: float = math.inf) -> tuple[Schedule | None, float]:
        """The best schedule found, and a bound on the minimised objective: infinite if there is none."""
        self.solver = solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 0
        solver.parameters.use_dynamic_precedence_in_disjunctive = True  # ten times fewer conflicts
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_deterministic_time = effort
        solver.parameters.max_time_in_seconds = clock.left()
        status = cp_model.UNKNOWN
        with suppress(OutOfTime):
            status = clock.run(lambda: solver.solve(self.model), solver.stop_search)
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(self.model.validate())
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, math.inf if status == cp_model.INFEASIBLE else -math.inf
        spans = [(solver.value(start), solver.value(end)) for start, end in zip(self.starts, self.ends)]
        return self.graph.schedule(spans), solver.response_proto.inner_objective_lower_bound


def minimise(net: Network, times: Box, clock: Clock, effort: float) -> tuple[Schedule | None, int]:
    """A good schedule, and a lower bound in units. Long numbers are rounded down, so the bound holds."""
    lengths, _, step = times.coarse(HORIZON)
    heavy = -(-net.total // WEIGHTS) or 1
    shop = Model(cp_model.CpModel(), net, lengths.tolist(), int(lengths.sum()))
    weights = {sink: int(net.weights[sink]) // heavy for sink in net.sinks}
    shop.model.minimize(sum(weight * shop.starts[sink] for sink, weight in weights.items()))
    schedule, bound = shop.solve(clock, effort)
    bound = max(bound, 0) + sum(weight * lengths[sink] for sink, weight in weights.items())
    return schedule, int(bound) * step * heavy


def challenge(
    ours: Graph, box: Box, clock: Clock, arcs: Arcs = (), above: int = 0, largest: bool = False
) -> tuple[Schedule | None, Box | None, float]:
    """A rival that leads `ours` by more than `above` units, where it does, and an upper bound on such leads.

    For a maximum, the worst scenario has one of our paths high and all else low: Booleans choose the path.
    On a rounded box the bound holds, but the rival's lead may be an artefact.
    """
    net, model = ours.net, cp_model.CpModel()
    low, high, step = box.coarse(HORIZON)
    early, late = ours.longest(low)[0], ours.longest(high)[0]
    sink = net.sinks[0]
    leaving: dict[int, list[Any]] = {sink: [1]}
    lengths, on_path = low.tolist(), {}
    for node in reversed(ours.order):
        if node in leaving:
            on_path[node] = chosen = model.new_bool_var("")
            model.add(sum(leaving[node]) == chosen)
            entering = {
                a: model.new_bool_var("") for a in ours.before[node] if late[a] >= early[node] - low[node]
            }
            for tail, arc in entering.items():
                leaving.setdefault(tail, []).append(arc)
            if entering:
                model.add(sum(entering.values()) == chosen)
            if high[node] > low[node]:
                lengths[node] = low[node] + (high[node] - low[node]) * chosen
    rival = Model(model, net, lengths, late[sink], arcs)
    length = model.new_int_var(0, late[sink], "")
    model.add(length == sum(high[node] * chosen for node, chosen in on_path.items()))
    model.add(length - rival.starts[sink] > above // step)
    for ops in net.machines:
        model.add(sum(lengths[op] for op in ops) <= rival.starts[sink])
    if largest:
        model.minimize(rival.starts[sink] - length)
    schedule, bound = rival.solve(clock)
    if schedule is None:
        return None, None, -bound
    path = low * 0
    path[[node for node, chosen in on_path.items() if rival.solver.value(chosen)]] = 1
    return schedule, box.corner(path), -bound * step if largest else math.inf
