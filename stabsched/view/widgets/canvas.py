"""What every widget stands on: a live chart, and a thread that keeps it up to date."""

from __future__ import annotations

import html
import json
import os
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ...model.clock import Watcher, watched
from ...model.errors import InputError
from ..charts import render, vega
from ..charts.vega import Spec

PATIENCE = 0.25  # seconds that work may take before it shows progress, or gives way to a newer request
FIRST_WAIT = 3  # seconds that a cell waits for the picture to be saved with a widget


@dataclass(frozen=True)
class Frame:
    """One state of a widget: a sentence, headline figures, a chart, and the result behind them."""

    sentence: str
    figures: dict[str, str] = field(default_factory=dict)
    spec: Spec | None = None
    result: Any = None
    error: bool = False

    @classmethod
    def of(cls, result: Any, sentence: str, figures: dict[str, str], picture: Callable[[], Spec]) -> Frame:
        """A frame that keeps its words where its picture would be too large."""
        try:
            return cls(sentence, figures, picture(), result)
        except vega.TooLarge as error:
            return cls(f"{sentence} {error}", figures, None, result)

    def json(self) -> str:
        """The frame for canvas.js, with the chart's data apart from its shape."""
        data: dict[str, Any] = {}

        def shape(part: Spec) -> Spec:
            if "data" not in part:
                inner = part.keys() & {"layer", "vconcat", "hconcat"}
                return part | {key: list(map(shape, part[key])) for key in inner}
            name = f"rows{len(data)}"
            data[name] = part["data"]["values"]
            return part | {"data": {"name": name}}

        chart = {"spec": self.spec and vega.finished(shape(self.spec)), "data": data}
        return json.dumps(
            chart | {"sentence": self.sentence, "figures": [*self.figures.items()], "error": self.error}
        )


Work = Callable[[], Iterator[Frame]]  # yields ever fuller answers


def explained(error: Exception) -> str:
    """An exception for the reader: in a callback it would otherwise go to a log that nobody reads."""
    return str(error) if isinstance(error, InputError) else f"Something went wrong: {error!r}"


@cache
def _script() -> str:
    source = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    return render.javascript_bundle(source)


class Canvas(anywidget.AnyWidget):
    """Shows frames in the browser, with Vega bundled so that it needs no network."""

    _css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    frame = traitlets.Unicode(Frame("Working…").json()).tag(sync=True)

    def __init__(self) -> None:
        self._esm = _script()
        super().__init__()


class Panel(ipywidgets.VBox):
    """Controls and a canvas. Work runs in a thread and the latest request wins, so controls never wait."""

    def __init__(self) -> None:
        super().__init__()
        self.add_class("ss-panel")
        self._canvas, self._frame = Canvas(), Frame("Working…")
        self._lock, self._idle, self._cancelled = threading.Lock(), threading.Event(), threading.Event()
        self._idle.set()
        self._next: Work | None = None
        self._turn = threading.RLock()  # one callback at a time, though the worker too can set one off
        self._quiet = False  # controls are being set to match the state, and are not the reader's doing
        self._progress = ipywidgets.HTML().add_class("ss-progress")
        self._cancel = self._button("Cancel", self.cancel, "Stop the search and show what it has found")
        self._cancel.layout.visibility = "hidden"
        self._problem = ipywidgets.HTML(layout={"display": "none"}).add_class("ss-problem")

    @property
    def sentence(self) -> str:
        """What the widget says, once its work is done."""
        self.wait()
        return self._frame.sentence

    @property
    def result(self) -> Any:
        """The result on show, once its work is done; None after an error."""
        self.wait()
        return self._frame.result

    def wait(self, seconds: float | None = None) -> bool:
        """Wait for the work in hand. False means that it is still going on."""
        return self._idle.wait(seconds)

    def cancel(self) -> None:
        """End the running search, which then shows the bounds that it has reached."""
        self._cancelled.set()

    def close(self) -> None:
        self.cancel()
        super().close()

    def _guarded(self, action: Callable[[], object]) -> Callable[[Any], None]:
        def callback(_: Any) -> None:
            with self._turn:
                if self._quiet:
                    return
                try:
                    action()
                    problem = ""
                except Exception as error:
                    problem = explained(error)
                self._problem.value = html.escape(problem)
                self._problem.layout.display = None if problem else "none"

        return callback

    def _button(self, label: str, action: Callable[[], object], tooltip: str = "") -> ipywidgets.Button:
        button = ipywidgets.Button(description=label, tooltip=tooltip or label)
        button.on_click(self._guarded(action))
        return button

    def _on(self, control: Any, action: Callable[[], object]) -> Any:
        control.observe(self._guarded(action), "value")
        return control

    def _request(self, work: Work) -> None:
        with self._lock:
            self._next = work
            if self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        while True:
            with self._lock:
                work, self._next, self._cancelled = self._next, None, threading.Event()
                if work is None:
                    self._progress.value, self._cancel.layout.visibility = "", "hidden"
                    self._idle.set()
                    return
            self._run(work)

    def _run(self, work: Work) -> None:
        """Quick work shows its last frame only, even if overtaken, so that a drag redraws without flicker."""
        started = reported = time.monotonic()
        frame: Frame | None = None

        def report(status: str) -> None:
            nonlocal reported
            now = time.monotonic()
            if self._next is not None and now > started + PATIENCE:
                self._cancelled.set()
            elif now > reported + PATIENCE:
                reported = now
                self._show(frame)
                self._progress.value = html.escape(f"Searching for {now - started:.0f} s. {status}")
                self._cancel.layout.visibility = "visible"

        try:
            with watched(Watcher(report, self._cancelled)):
                for frame in work():  # noqa: B007
                    pass
            if self._next is None or not self._cancelled.is_set():
                self._show(frame)
        except Exception as error:
            self._show(Frame(explained(error), spec=frame.spec if frame else None, error=True))

    def _show(self, frame: Frame | None) -> None:
        """With nothing new to show yet, dim the answer to the earlier settings."""
        if frame is None:
            self._canvas.add_class("ss-stale")
        elif frame is not self._frame:
            self._canvas.frame, self._frame = frame.json(), frame
            self._canvas.remove_class("ss-stale")

    def _repr_mimebundle_(self, **keywords: Any) -> Any:
        """The widget, and a picture of it for readers with no kernel."""
        self.wait(None if os.environ.get("STABSCHED_PROGRESS") == "0" else FIRST_WAIT)
        frame, bundle = self._frame, super()._repr_mimebundle_(**keywords) | {"text/plain": repr(self)}
        if frame.spec is None:
            return bundle
        data, metadata = render.mimebundle(vega.captioned(frame.spec, frame.sentence), "")
        return bundle | {"image/png": data["image/png"]}, metadata
