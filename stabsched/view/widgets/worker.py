"""The thread that does a widget's work, so that its controls never wait."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from ...model.clock import Watcher, watched
from .frames import Frame, Work, explained

PATIENCE = 0.25  # seconds that work may take before it shows progress, or gives way to a newer request
PAUSE = 0.2  # seconds that the controls must rest after a draft before the search for better begins


@dataclass
class _Run:
    """One piece of work in progress.

    Attributes
    ----------
    frame : Frame or None
        The latest that it has yielded.
    status : str
        What its search last reported.
    drafted : bool
        Whether it has shown a draft.
    cancelled, ended : Event
        Set to make its searches stop, and once it has no more to yield.
    """

    frame: Frame | None = None
    status: str = ""
    drafted: bool = False
    cancelled: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


class Worker:
    """Runs one piece of work at a time. Of the requests that arrive meanwhile, only the latest is kept.

    Quick work shows only its last frame, even if it has been overtaken, so that a drag redraws without
    flicker. Slow work shows its latest frame and its progress, and is cancelled by a newer request.

    Parameters
    ----------
    show : callable
        Is given each frame to show, or None while the one on show answers earlier settings.
    progress : callable
        Is given a line about a slow search, and "" once all work is done.
    """

    def __init__(self, show: Callable[[Frame | None], None], progress: Callable[[str], None]) -> None:
        self._show, self._progress = show, progress
        self._run, self._next = _Run(), list[Work]()
        self._changed = threading.Condition()  # guards `_run`, `_next` and `_busy`
        self._busy = False

    @property
    def stopped(self) -> bool:
        """Whether the searches of the present work have been told to stop."""
        return self._run.cancelled.is_set()

    @property
    def abandoned(self) -> bool:
        """Whether they were stopped for a newer request, so that nobody wants their answers."""
        return self.stopped and bool(self._next)

    def request(self, work: Work) -> None:
        """Do this work next."""
        with self._changed:
            self._next = [work]
            if self._run.drafted:
                self.cancel()
            if not self._busy:
                self._busy = True
                threading.Thread(target=self._serve, daemon=True).start()
            self._changed.notify_all()

    def cancel(self) -> None:
        """End the running search, which then shows what it has."""
        self._run.cancelled.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until all work is done. False means that it is still going on."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._busy, seconds)

    def _serve(self) -> None:
        while True:
            with self._changed:
                if not self._next:
                    self._progress("")
                    self._busy = False
                    self._changed.notify_all()
                    return
                work, self._run = self._next.pop(), _Run()
            try:
                self._do(work, self._run)
            except Exception as error:
                self._show(Frame(explained(error), error=True))

    def _do(self, work: Work, run: _Run) -> None:
        ticker = threading.Thread(target=self._tick, args=(run,), daemon=True)
        ticker.start()
        try:
            with watched(Watcher(lambda status: setattr(run, "status", status), run.cancelled)):
                for frame in work():
                    if self.abandoned:
                        return
                    run.frame = frame
                    if frame.draft and self._overtaken_after_showing(run):
                        return
        finally:
            run.ended.set()
            ticker.join()
        if not self.abandoned:
            self._show(run.frame)

    def _overtaken_after_showing(self, run: _Run) -> bool:
        self._show(run.frame)
        with self._changed:
            run.drafted = True
            return self._changed.wait_for(lambda: bool(self._next), PAUSE)

    def _tick(self, run: _Run) -> None:
        """Look after slow work from a second thread: some of it, such as compiling, reports nothing."""
        started = time.monotonic()
        while not run.ended.wait(PATIENCE):
            if self._next:
                run.cancelled.set()
            self._show(run.frame)
            elapsed = time.monotonic() - started
            if not run.drafted:
                self._progress(f"Searching for {elapsed:.0f} s. {run.status}")
            elif elapsed > 2 * PATIENCE + PAUSE:
                self._progress(f"Searching for {elapsed:.0f} s to improve on this first answer. {run.status}")
