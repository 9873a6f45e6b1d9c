"""The least maximum regret: lower the limit until no schedule gets below it."""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction

from .. import engines
from ..model.clock import Clock, OutOfTime, Undecided
from ..model.exact import Exact, ratio
from ..model.results import Regret
from ..model.schedule import Schedule
from ..model.vectors import Numbers
from ..model.words import show
from .loop import Generation, grain

FIRST_EFFORT = 0.3  # of the prover; it doubles whenever a round settles nothing
FINEST_STEP = 100  # the local search gives up on gains below this fraction of the regret
DESCENT_SHARE = 0.4  # of the time left, at most, so that the judge has time for the result
JUDGE_SHARE = 0.85  # likewise, so that time is left to judge the starting schedule if nothing else is sure


class RegretSearch:
    """The search from the schedule `start`. It can be stopped at any moment, and then has true bounds.

    Attributes
    ----------
    lower : number
        No competing schedule has a maximum regret below this.
    best : Regret or None
        The judge's verdict on the best schedule so far. That is `start`, or one shown to be at least as good.
    """

    def __init__(
        self, start: Schedule, objective: str, optimal_at: Numbers | None, verdict: Regret | None
    ) -> None:
        self.start, self.shop, self.objective = start, start.instance, objective
        self.loop = Generation(start, objective, optimal_at)
        self.grain = grain(self.shop, objective)
        self.candidates = [start]
        self.judged: set[Schedule] = set()
        self.lower: Exact = 0
        self.best: Regret | None = None
        if verdict is not None:
            self._note(verdict)
            self.best = verdict

    def run(self, clock: Clock) -> None:
        """Go on until the bounds meet. A round seeks a candidate, judges it, and tries to prove it best."""
        pool, effort, strength = self.loop.pool, FIRST_EFFORT, 2
        for _ in range(3):
            self.loop.attack(self.start, self.shop, float(pool.regret(self.start).lower))
        while self.best is None or self.lower < self.best.upper:
            with suppress(OutOfTime):
                self._descend(strength, clock.share(DESCENT_SHARE))
            hope = self._favourite()
            if hope.schedule not in self.judged and self._judge(hope, clock).lower > hope.lower:
                continue  # the pool had flattered it, and now knows better
            if not self._prove(hope, 2 * strength, effort, clock):
                effort, strength = 2 * effort, 2 * strength

    def _favourite(self) -> Regret:
        """The candidate that does best in the pool, with its regret there."""
        return min(map(self.loop.pool.regret, self.candidates), key=lambda regret: regret.lower)

    def _on_grid(self, value: Exact) -> Exact:
        return ratio(math.ceil(Fraction(value, self.grain)) * self.grain)

    def _descend(self, strength: int, clock: Clock) -> None:
        """By local search alone: ask for a gain, and for a smaller one whenever that fails."""
        hope = self._favourite()
        gain = Fraction(hope.lower - self.lower) / 2
        while hope.lower > self.lower:
            smallest = Fraction(hope.lower) / FINEST_STEP
            limit = (
                max(self._on_grid(hope.lower - gain), self.lower + self.grain)
                if gain > smallest
                else hope.lower
            )
            try:
                self._keep(self.loop.survivor(hope.schedule, self.shop, limit, strength, 0, clock))
            except Undecided:
                if limit == hope.lower:
                    return
                gain /= 3
            hope = self._favourite()

    def _keep(self, schedule: Schedule | None) -> None:
        if schedule is not None:
            self.candidates = [*self.candidates[-9:], schedule]
            if self.best is not None and self.best.schedule not in self.candidates:
                self.candidates.insert(0, self.best.schedule)

    def _judge(self, hope: Regret, clock: Clock) -> Regret:
        """Find a candidate's true regret. It becomes the best only if it is surely no worse than `start`."""
        self._report(clock)
        verdict = engines.max_regret(hope.schedule, self.objective, clock.share(JUDGE_SHARE), hope)
        self._note(verdict)
        sure = hope.schedule == self.start or verdict.upper <= self.loop.pool.regret(self.start).lower
        if not sure and verdict.proven and self.start not in self.judged:
            self._judge(self.loop.pool.regret(self.start), clock)
            sure = verdict.upper <= self.loop.pool.regret(self.start).lower
        if sure and (self.best is None or verdict.upper < self.best.upper):
            self.best = verdict
        return verdict

    def _note(self, verdict: Regret) -> None:
        self.judged.add(verdict.schedule)
        if verdict.competitor is not None and verdict.scenario is not None:
            self.loop.pool.add(verdict.scenario, verdict.competitor)

    def _prove(self, hope: Regret, strength: int, effort: float, clock: Clock) -> bool:
        """Ask the prover for a schedule better than `hope`; failing that, raise the lower bound by halving.

        Returns whether it proved `hope` the best or found a better candidate.
        """
        limit = hope.lower
        while self.lower < limit:
            self._report(clock)
            try:
                found = self.loop.survivor(hope.schedule, self.shop, limit, strength, effort, clock)
            except Undecided:
                if limit - self.lower <= max(self.grain, Fraction(hope.lower) / 10):
                    break
                limit = self._on_grid(Fraction(self.lower + limit, 2))
                continue
            if found is not None:
                self._keep(found)
                return True
            self.lower, limit = limit, self._on_grid(Fraction(limit + hope.lower, 2))
            if self.lower == hope.lower:
                return True
        return False

    def _report(self, clock: Clock) -> None:
        clock.check(
            f"at least {show(self.lower)}" + (f", at most {show(self.best.upper)}" if self.best else "")
        )
