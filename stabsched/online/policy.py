"""What the day's bookkeeping asks of the part that plans and proves."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from ..model.schedule import Schedule


class Decision(NamedTuple):
    """What a policy made of the latest report."""

    changes: list[str]  # a sentence for each change of the plan
    proof: str | None  # why the plan is now proven optimal, if it is
    cut_short: bool = False  # whether the time limit ended the planning


class Policy(Protocol):
    """It reads the day's `Record`, which holds no time that is not yet known, and never writes to it."""

    def plan(self) -> Schedule:
        """What has started, and the rest as it is now planned."""

    def next_on(self, machine: int) -> int | None:
        """The operation that an idle machine is to take next, if that is known. It may not have arrived."""

    def decide(self) -> Decision:
        """Plan the rest again, and seek a proof. It is called after each report, until a proof stands."""

    def started(self, op: int) -> None:
        """Hear that the operation which `next_on` named has started."""

    def narrowed(self, op: int) -> None:
        """Hear that `op` has ended, or has run for longer than its lower bound."""

    def withdraw(self) -> None:
        """Hear that a time broke its bounds, so that what was proven may no longer hold."""
