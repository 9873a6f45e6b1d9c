"""The day's log: what happened and what was decided, in order of time."""

from __future__ import annotations

from bisect import insort
from dataclasses import dataclass

import pandas as pd

from ..model.exact import Exact, ratio
from ..model.instance import Instance
from ..model.vectors import Numbers
from ..model.words import show


@dataclass(frozen=True, slots=True)
class Event:
    """A line of the log.

    Attributes
    ----------
    time : number
        When it happened.
    kind : str
        "start" or "finish", once for each operation; "plan", "proof" or "withdrawn" for a proof that no
        longer holds; "warning"; "revised" for new bounds; or "cancelled" for a start that did not take place.
    job, machine : str or None
        What it is about, if that is an operation. `machine` is also None for one that needs no machine.
    text : str
        The event in a sentence.
    operation : int or None
        That operation's row in `Instance.to_frame`, which is its place in a scenario.
    """

    time: Exact
    kind: str
    job: str | None
    machine: str | None
    text: str
    operation: int | None = None

    def __str__(self) -> str:
        return f"At {show(self.time)}: {self.text}"


class Log:
    """The `events` of a day in `shop`.

    Wording a start or a finish takes longer than deciding it on two machines, so that waits until it is read.
    """

    def __init__(self, shop: Instance) -> None:
        self.shop = shop
        self._events: list[Event] = []
        self._unread: list[Event | tuple[int, int, int | None, int]] = []

    @property
    def events(self) -> list[Event]:
        """All events so far."""
        for entry in self._unread:
            if isinstance(entry, Event):
                self._events.append(entry)
                continue
            op, ticks, took, unit = entry
            if took is None:
                kind, text = "start", "starts."
            else:
                kind, text = "finish", f"finishes after {self.shop.amount(ratio(took, unit))}."
            self._events.append(self._event(ratio(ticks, unit), kind, text, op))
        self._unread.clear()
        return self._events

    def _event(self, time: Exact, kind: str, text: str, op: int | None, whole: bool = False) -> Event:
        """Unless `text` is the `whole` sentence, it follows the operation's name."""
        if op is None:
            return Event(time, kind, None, None, text)
        shop = self.shop
        machine = shop.machines[shop.machine_of[op]] if shop.machine_of[op] >= 0 else None
        sentence = text if whole else f"{shop.operation(op)} {text}"
        return Event(time, kind, shop.job(shop.job_of[op]), machine, sentence, op)

    def add(self, time: Exact, kind: str, text: str, op: int | None = None) -> str:
        """Record an event, and return its sentence. With `op`, the `text` follows the operation's name."""
        event = self._event(time, kind, text, op)
        self._unread.append(event)
        return event.text

    def add_work(self, op: int, ticks: int, unit: int, took: int | None = None) -> None:
        """Record that `op` starts, or ends after it `took` so long. Times are in ticks of 1/`unit`."""
        self._unread.append((op, ticks, took, unit))

    def restore(self, time: Exact, kind: str, sentence: str, op: int | None) -> None:
        """Record an event of a saved day."""
        self.events.append(self._event(time, kind, sentence, op, whole=True))

    def backdate(self) -> None:
        """Move the last event, which was reported after the fact, to its place in time."""
        insort(self.events, self.events.pop(), key=lambda event: event.time)

    def cancel_start(self, op: int) -> None:
        """Turn the start of `op` into the note that it did not take place."""
        for place, event in enumerate(self.events):
            if event.operation == op and event.kind == "start":
                self._events[place] = self._event(event.time, "cancelled", "was to start, but did not.", op)

    def to_frame(self) -> pd.DataFrame:
        """A row for each event."""
        times = Numbers.of([event.time for event in self.events]).column()
        words = {name: [getattr(e, name) for e in self.events] for name in ("kind", "job", "machine", "text")}
        return pd.DataFrame({"time": times} | words)
