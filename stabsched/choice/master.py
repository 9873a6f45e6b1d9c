"""The master problem: is there any schedule that copes with every case of the pool? CP-SAT decides.

One Boolean for each pair of operations on a machine says which goes first. Each case gets its own copy of the
start times, and all copies share the Booleans. A "no" is a lower bound on every schedule's regret.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from ..general import cpsat
from ..model.clock import Clock, Undecided
from ..model.exact import Exact
from ..model.instance import Instance
from ..model.objectives import OBJECTIVES
from ..model.schedule import Schedule, route_arcs
from ..model.setups import START
from ..model.vectors import Numbers, common
from .pool import Case, Pool

LONGEST_DAY = (
    2**36
)  # in steps; longer numbers are rounded down, which lets more schedules through, never fewer
HEAVIEST = 2**20  # likewise for the weights, added up
MOST_PAIRS = 20_000  # beyond this the model takes too long to build, let alone to solve
CONFLICTS_PER_EFFORT = 4000  # CP-SAT's conflicts that take about a second
# The model is solved again and again, so preparing it costs more than it saves; and it has its own Booleans.
PARAMETERS = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "max_size_to_create_precedence_literals_in_disjunctive": 0,
}
CASES_AT_ONCE = 8  # that enter the model when a schedule fails
Arc = tuple[int, int]


class Master:
    """Decides for a pool that may grow between calls. Only schedules that keep `arcs` compete."""

    def __init__(self, pool: Pool, arcs: Callable[[], Sequence[Arc]] = list) -> None:
        self.queues = _queues(pool.shop)
        if sum(math.comb(len(ops), 2) for ops in self.queues) > MOST_PAIRS:
            raise Undecided
        self.pool, self.arcs = pool, arcs()
        self.used: list[int] = []  # the cases that have been needed, the latest last

    def below(
        self, box: Instance, limit: Exact, guess: Schedule, effort: float, clock: Clock
    ) -> Schedule | None:
        """A schedule that loses less than `limit` in each case and nothing in a firm one; None if none does.

        Cases enter the model only once a schedule fails them, the first being `guess`. Raises Undecided after
        `effort`, which is CP-SAT's count of work, in about seconds, and is the same on every run.
        """
        pool, model = self.pool, OrderModel(self.pool, self.arcs)
        modelled: set[int] = set()
        schedule: Schedule | None = guess
        while schedule is not None and (k := pool.broken(schedule, limit)) is not None:
            clock.check()
            if effort <= 0:
                raise Undecided
            if k in modelled:  # it got through by rounding
                model.forbid(schedule, pool.cases[k].p)
            over = pool.overshoots(schedule.dispatch, float(limit))
            worst = np.argsort(-over, kind="stable")[:CASES_AT_ONCE]
            self.used = list(dict.fromkeys([*self.used, k, *worst[over[worst] > 0].tolist()]))
            for case in self.used:
                if case not in modelled:
                    model.require(pool.cases[case], limit)
                    modelled.add(case)
            schedule, spent = model.solve(schedule, effort, clock)
            effort -= spent + 0.05
        return schedule


def _queues(shop: Instance) -> list[list[int]]:
    return [np.flatnonzero(shop.machine_of == m).tolist() for m in range(len(shop.machines))]


class OrderModel:
    """The CP-SAT model: the orders on the machines, and a timetable for each case that is required."""

    def __init__(self, pool: Pool, arcs: Sequence[Arc]) -> None:
        self.shop, self.rule = shop, _ = pool.shop, OBJECTIVES[pool.objective]
        self.queues = _queues(shop)
        self.model = cp_model.CpModel()
        self.before = {}  # (a, b): whether a goes before b
        for ops in self.queues:
            for a, b in combinations(ops, 2):
                self.before[a, b] = self.model.new_bool_var("")
                self.before[b, a] = ~self.before[a, b]
        self.model.add_bool_and(self.before[arc] for arc in arcs)
        self.acyclic = False

    def _timetable(
        self, lengths: list[int], ready: list[int], setups: dict[Arc, int]
    ) -> list[cp_model.IntVar]:
        """Start times that respect the routes and the chosen orders."""
        horizon = max(ready) + sum(lengths) + len(lengths) * max(setups.values(), default=0)
        starts = [self.model.new_int_var(date, horizon - length, "") for date, length in zip(ready, lengths)]
        for a, b in route_arcs(self.shop):
            self.model.add(starts[a] + lengths[a] <= starts[b])
        for (a, b), chosen in self.before.items():
            self.model.add(starts[a] + lengths[a] + setups.get((a, b), 0) <= starts[b]).only_enforce_if(
                chosen
            )
        for ops in self.queues:  # implied, but it lets the solver reason about a machine's whole load
            self.model.add_no_overlap(
                self.model.new_fixed_size_interval_var(starts[op], lengths[op], "") for op in ops
            )
        self.acyclic |= min(lengths) > 0
        return starts

    def require(self, case: Case, limit: Exact) -> None:
        """Let through only schedules that lose less than `limit` in this case, or nothing if it is firm."""
        shop, rule = self.shop, self.rule
        between = {arc: time for arc, time in shop.setup_between.items() if arc[0] != START}
        due = shop.due if rule.uses_due and shop.due is not None else shop.release * 0
        (lengths, ready, setups, dates), unit = common(
            case.p, shop.ready, Numbers.of(list(between.values())), due
        )
        day = lengths.sum() + ready.max() + shop.size * setups.max(initial=0) + np.abs(dates).max()
        step = day // LONGEST_DAY + 1
        lengths, ready, setups, dates = lengths // step, ready // step, setups // step, -(-dates // step)
        starts = self._timetable(lengths.tolist(), ready.tolist(), dict(zip(between, setups.tolist())))

        weights, weight_unit = shop.weights.scaled if rule.summed else (np.ones(1, dtype=object), 1)
        weight_step = weights.sum() // HEAVIEST + 1
        scale = Fraction(unit * weight_unit, step * weight_step)
        cap = math.floor(case.value * scale) if case.firm else math.ceil((case.value + limit) * scale) - 1
        cap = min(cap, 4 * LONGEST_DAY * HEAVIEST)
        terms = []
        for last, date in zip((shop.first[1:] - 1).tolist(), dates.tolist()):
            term = starts[last] + (lengths[last] - date)
            if rule.only_if_late:
                late = self.model.new_int_var(0, 2 * LONGEST_DAY, "")
                self.model.add(late >= term)
                term = late
            terms.append(term)
        if rule.summed:
            terms = [sum(weight * term for weight, term in zip((weights // weight_step).tolist(), terms))]
        for term in terms:
            self.model.add(term <= cap)

    def forbid(self, schedule: Schedule, p: Numbers) -> None:
        """Rule out every schedule that has this one's longest paths at `p`, and so does no better there."""
        start, end = map(list, schedule.times(p))
        tight = [
            (tail, head)
            for head, arcs in enumerate(schedule.arcs_into)
            for tail, setup in arcs
            if end[tail] + setup == start[head] and (tail, head) in self.before
        ]
        self.model.add_bool_or(~self.before[arc] for arc in tight)

    def solve(self, hint: Schedule, effort: float, clock: Clock) -> tuple[Schedule | None, float]:
        """A schedule that meets the requirements, or None if there is none; and the effort spent."""
        if not self.acyclic:  # operations of length 0 could wait for one another in a circle
            self._timetable([1] * self.shop.size, [0] * self.shop.size, {})
        turn = np.argsort(hint.dispatch)
        self.model.clear_hints()
        for (a, b), chosen in self.before.items():
            if a < b:
                self.model.add_hint(chosen, bool(turn[a] < turn[b]))
        conflicts = min(math.ceil(effort * CONFLICTS_PER_EFFORT), 2**62)
        outcome = cpsat.run(self.model, clock, max_number_of_conflicts=conflicts, **PARAMETERS)
        if (solver := outcome.solution) is None:
            if not outcome.finished:
                raise Undecided
            return None, 0
        spent = solver.num_conflicts / CONFLICTS_PER_EFFORT
        ahead = np.zeros(self.shop.size, dtype=int)
        for (_, b), chosen in self.before.items():
            ahead[b] += solver.boolean_value(chosen)
        return Schedule.by_machine(
            self.shop, [sorted(ops, key=ahead.__getitem__) for ops in self.queues]
        ), spent
