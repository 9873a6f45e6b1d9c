"""The course of a day: each report goes into the record and the log, and the policy says what starts."""

from __future__ import annotations

from operator import itemgetter

from ..model.exact import Exact
from ..model.words import show
from .log import Log
from .policy import Policy
from .record import Record


class Dispatcher:
    """It takes reports that are known to be possible, by position and in the record's ticks.

    Attributes
    ----------
    record, policy, log
        What is known, what is planned, and what has been said.
    proven, proven_at, reason
        As `Execution` has them.
    """

    def __init__(self, record: Record, policy: Policy) -> None:
        self.record, self.policy, self.log = record, policy, Log(record.shop)
        self.proven = False
        self.proven_at: Exact | None = None
        self.reason = "In some scenario that is still possible, another order does better."

    def note(self, kind: str, text: str, op: int | None = None) -> str:
        """Log an event of the present moment, and return its sentence."""
        return self.log.add(self.record.time(self.record.now), kind, text, op)

    def decide(self) -> None:
        """Plan the rest again and seek a proof, unless one stands; then start what can start."""
        record = self.record
        if not self.proven:
            changes, proof = self.policy.decide()
            for change in changes:
                self.note("plan", change)
            if proof is not None:
                self.proven, self.proven_at, self.reason = True, record.time(record.now), proof
                self.note("proof", f"The plan is proven optimal. {proof}")
        for ticks, op in self.upcoming():
            if ticks == record.now:
                self._begin(op, ticks)

    def upcoming(self) -> list[tuple[int, int]]:
        """The operations that will start even if nothing finishes, each after its time; earliest first."""
        record, starts = self.record, []
        planned = [self.policy.next_on(machine) for machine, op in enumerate(record.occupant) if op is None]
        for op in planned + sorted(record.arrived[-1]):
            if op is not None and record.has_arrived(op):
                starts.append((max(record.earliest(op), record.now), op))
        starts.sort(key=itemgetter(0))
        return starts

    def _begin(self, op: int, ticks: int) -> None:
        self.record.begin(op, ticks)
        self.policy.started(op)
        self.log.add_work(op, ticks, self.record.unit)

    def finish(self, op: int, ticks: int) -> str | None:
        """`op` has ended. Return the warning that this deserves, if any."""
        record, warning = self.record, None
        foreseen = op in record.overdue  # any proof that stands was found without this bound
        record.finish(op, ticks)
        narrowed, overdue = record.pass_time(ticks)
        took, bounds = record.lower[op], (record.stated_lower[op], record.stated_upper[op])
        self.log.add_work(op, ticks, record.unit, took)
        if not bounds[0] <= took <= bounds[1]:
            stated = f"{show(record.time(bounds[0]))} to {self._amount(bounds[1])}"
            warning = self.note("warning", f"took {self._amount(took)}, outside its bounds, {stated}.", op)
            if not foreseen:
                self._withdraw("broke its bounds", op)
        self._learn([op, *narrowed], overdue)
        if not record.done:
            self.decide()
        elif self.proven_at and self.proven_at == record.time(ticks):
            self.proven_at = None
        elif not self.proven:
            self.reason = "The day ended before a proof was found."
        return warning

    def _learn(self, narrowed: list[int], overdue: list[int]) -> None:
        for op in overdue:
            self.note("warning", "has run past its upper bound, so it may now take any time.", op)
            self._withdraw("broke its bounds", op)
        for op in narrowed:
            self.policy.narrowed(op)

    def _withdraw(self, cause: str, op: int) -> None:
        if self.proven:
            self.proven, self.proven_at = False, None
            self.reason = self.note("withdrawn", f"{cause}, so the proof is withdrawn.", op)
        self.policy.withdraw()

    def _amount(self, ticks: int) -> str:
        return self.record.shop.amount(self.record.time(ticks))
