"""Scenario generation: the one loop behind the least regret and the most stable optimum.

Is there a schedule that loses less than a limit throughout a box of scenarios? Keep a pool of scenarios, and
repeat:

1. Find a schedule that copes with the pool: by local search, or else by the master problem. If the master
   shows that there is none, the answer is no, and that is a proof.
2. Attack the schedule. Scenarios in which it loses too much join the pool, and the loop goes round again.

A schedule that survives is only a candidate. The caller has the shop's own engine judge it exactly, and adds
the scenario that the attack missed, if there is one.

Work is counted in moves and in the solver's own units, never in seconds, so the loop takes the same steps on
every run for as long as its clock lasts.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Protocol

from .. import engines, single_machine, two_machines
from ..model.clock import Clock, Undecided
from ..model.exact import Exact, ratio
from ..model.instance import Instance
from ..model.objectives import OBJECTIVES
from ..model.schedule import Schedule, due_dates
from ..model.setups import setup_times
from ..model.vectors import Numbers
from . import master, places
from .pool import Pool

QUICK_SUBSETS, QUICK_PLACES = 18, 40  # jobs, up to which those provers take a few seconds at most


class Prover(Protocol):
    """An exact search, for when the local search fails."""

    def below(
        self, box: Instance, limit: Exact, failed: Schedule, effort: float, clock: Clock
    ) -> Schedule | None:
        """A schedule that may lose less than `limit`, or None if none can; Undecided after `effort`."""


class Generation:
    """The loop and its pool. Given a scenario as `optimal_at`, every schedule must match `best` there.

    Attributes
    ----------
    pool : Pool
        It starts with `best`, at `optimal_at` or else at the midpoints.
    two_machines, one_machine, by_places : bool
        Whether Johnson's rule applies; whether Smith's does; and whether `places` does too.
    can_prove : bool
        False if the shop is too large for every prover, so that the answer is never no.
    """

    def __init__(self, best: Schedule, objective: str, optimal_at: Numbers | None) -> None:
        self.shop, self.objective, self.optimal_at = best.instance, objective, optimal_at
        self.pool = Pool(self.shop, objective)
        self.pool.add(self.shop.scenario(optimal_at), best, firm=optimal_at is not None)
        self.attacked: list[Schedule] = []  # those that coped with the pool, until it grew
        self.two_machines = engines.by_johnson(self.shop, objective)
        self.one_machine = engines.by_smith(self.shop, objective)
        equal_weights = self.shop.weights == [self.shop.weights[0]] * len(self.shop.weights)
        self.by_places = self.one_machine and equal_weights and self.shop.size <= places.MOST_JOBS
        self.can_prove = self.two_machines or master.fits(self.shop)

    @cached_property
    def prover(self) -> Prover:
        """The master problem, or a search that the shop's own theory allows, which needs no pool."""
        if self.two_machines:
            return two_machines.SubsetSearch(self.optimal_at)
        if not self.one_machine:
            return master.Master(self.pool)
        safe = single_machine.SafeOrders.of(self.shop, self.optimal_at).pairs()
        return places.PlacesProver(safe) if self.by_places else master.Master(self.pool, safe)

    def endless(self, clock: Clock) -> bool:
        """Whether neither a proof nor the clock can ever end a search that keeps trying harder."""
        return not self.can_prove and clock.left() == math.inf

    @property
    def prover_is_quicker(self) -> bool:
        """Whether the prover is likely to finish before the local search would."""
        jobs = len(self.shop.weights)
        return (self.two_machines and jobs <= QUICK_SUBSETS) or (self.by_places and jobs <= QUICK_PLACES)

    def attack(
        self, schedule: Schedule, box: Instance, above: float, clock: Clock, firm: bool = False
    ) -> None:
        """Add to the pool scenarios of `box` in which the schedule is seen to lose more than `above`."""
        if self.two_machines or self.by_places:  # here the exact answer is as quick
            worst = engines.max_regret(schedule.on(box), self.objective, clock)
            if worst.lower > above and worst.competitor is not None and worst.scenario is not None:
                self.pool.add(worst.scenario, worst.competitor.on(self.shop), firm)
        else:
            self.pool.attack(schedule, box, above, clock, firm)

    def survivor(
        self, start: Schedule, box: Instance, limit: Exact | None, strength: int, effort: float, clock: Clock
    ) -> Schedule | None:
        """A candidate that seems to lose less than `limit` throughout `box`, or None if no schedule does.

        Parameters
        ----------
        start : Schedule
            Where the local search begins.
        box : Instance
            The shop, with the scenarios in question as its bounds.
        limit : number or None
            None allows no loss at all. The pool must then hold only firm cases, all from within `box`.
        strength, effort
            How often the local search tries, and the budget for each call of the prover; at 0 it is not
            called. Undecided is raised when they run out.
        """
        pool, firm = self.pool, limit is None
        bound = grain(box, self.objective) if limit is None else limit
        allowed = max(float(bound - grain(box, self.objective)), 0.0)
        schedule: Schedule | None = start
        while schedule is not None:
            clock.check()
            if pool.broken(schedule, bound) is None:
                self.attack(schedule, box, allowed, clock, firm)
                self.attacked.append(schedule)
                if pool.broken(schedule, bound) is None:
                    break
            found = self._improve(schedule, allowed, strength, clock)
            if found is None or pool.broken(found, bound) is not None:
                if not effort or not self.can_prove:
                    raise Undecided
                found = self.prover.below(box, bound, schedule, effort, clock)
            schedule = two_machines.as_jackson(found) if found and self.two_machines else found
        return schedule

    def _improve(self, schedule: Schedule, allowed: float, strength: int, clock: Clock) -> Schedule | None:
        for attempt in range(strength):
            clock.check()
            afresh = attempt % 2 == 1
            if found := self.pool.improve(schedule, allowed, afresh, clock):
                return found
        return None


def grain(shop: Instance, objective: str) -> Exact:
    """A number of which the value of every schedule is a whole multiple, at every corner of the bounds.

    So is every maximum regret: see `general.regret.RegretSearch`.
    """
    times = shop.lower, shop.upper, shop.release, setup_times(shop), due_dates(shop, objective)
    unit = math.lcm(*(numbers.scaled[1] for numbers in times))
    return ratio(1, unit * (shop.weights.scaled[1] if OBJECTIVES[objective].summed else 1))
