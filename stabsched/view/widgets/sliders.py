"""A table of sliders as one widget.

With a widget for each slider, one move of the overall uncertainty would cost dozens of messages, and a
slider's own box would clip what is typed into it without a word.
"""

from __future__ import annotations

from collections.abc import Sequence

import traitlets

from ...model.instance import Instance
from ..charts.labels import Names, pixels
from ..charts.vega import Spec
from .scripted import Scripted, script, source

LABEL_PIXELS = 115  # what the column of names has room for on a laptop


class Box(traitlets.HasTraits):
    """A box for one number. Its `value` is the reader's text until the panel has checked it."""

    value = traitlets.Union([traitlets.Unicode(), traitlets.CFloat()])


class Slider(traitlets.HasTraits):
    """One row of the table.

    Attributes
    ----------
    value : float, or a pair of floats
        Where the handle or the two handles stand. Code can set it.
    min, max, step : float
        The track.
    description, label : str
        The row's full name, and what there is room for.
    text : str
        What the box beside the track holds. Typing sets it.
    ends : pair of str, or empty
        Labels for the ends of the track.
    weight : Box or None
        A second box.
    """

    value = traitlets.Union([traitlets.Tuple(traitlets.CFloat(), traitlets.CFloat()), traitlets.CFloat()])
    text = traitlets.Unicode()

    def __init__(self, description: str, label: str | None = None) -> None:
        super().__init__()
        self.description, self.label = description, description if label is None else label
        self.min, self.max, self.step = 0.0, 1.0, 1.0
        self.ends: tuple[str, ...] = ()
        self.weight: Box | None = None

    @property
    def handles(self) -> tuple[float, ...]:
        """`value` as a tuple, also for one handle."""
        return self.value if isinstance(self.value, tuple) else (self.value,)

    @property
    def lower(self) -> float:
        """Where the first of two handles stands. Code can set it."""
        return self.handles[0]

    @lower.setter
    def lower(self, end: float) -> None:
        self.value = end, self.upper

    @property
    def upper(self) -> float:
        """Where the second stands. Code can set it."""
        return self.handles[-1]

    @upper.setter
    def upper(self, end: float) -> None:
        self.value = self.lower, end

    def row(self) -> dict[str, object]:
        """The row for sliders.js."""
        names = ("description", "label", "min", "max", "step", "handles", "text", "ends")
        weight = None if self.weight is None else f"{self.weight.value:.9g}"
        return {name: getattr(self, name) for name in names} | {"weight": weight}


def labelled(shop: Instance, operations: Sequence[int]) -> list[Slider]:
    """A slider for each of these operations. A label that must be cut keeps what tells it from the others."""
    jobs = [shop.job(shop.job_of[op]) for op in operations]
    places = [shop.operation(op).removeprefix(job) for op, job in zip(operations, jobs)]
    if shop.kind == "single machine":
        places = [""] * len(jobs)
    names = labels = [job + place for job, place in zip(jobs, places)]
    if max(map(pixels, names)) > LABEL_PIXELS:
        places, shortener = [place.replace(" on ", "·", 1) for place in places], Names(shop.jobs)
        room = max(LABEL_PIXELS - max(map(pixels, places)), LABEL_PIXELS / 2)
        labels = [(shortener.fit(job, room) or job) + place for job, place in zip(jobs, places)]
    return list(map(Slider, names, labels))


class Sliders(Scripted):
    """Shows `sliders`, and sets their traits as the reader drags and types.

    The browser sends one edit at a time, and waits until `table` counts it as answered. So a fast drag
    builds no queue, and a handle is never put back to where it was a moment ago.
    """

    _esm, _css, _changing = script("sliders.js"), source("sliders.css"), ("table",)
    table = traitlets.Dict(dict[str, object](rows=[], answered="")).tag(sync=True)

    def __init__(self, sliders: Sequence[Slider] = ()) -> None:
        super().__init__()
        self.sliders = list(sliders)
        self._answering = ""

    def refresh(self) -> None:
        """Send the sliders' present state to the browser."""
        self.table = {"rows": [slider.row() for slider in self.sliders], "answered": self._answering}

    def _receive(self, edit: Spec, buffers: Sequence[bytes]) -> None:
        self._answering = edit["id"]
        try:
            slider = self.sliders[edit["row"]]
            if "handles" in edit:
                handles = tuple(map(float, edit["handles"]))
                slider.value = handles if len(handles) == 2 else handles[0]
            elif "text" in edit:
                slider.text = edit["text"]
            elif slider.weight is not None:
                slider.weight.value = edit["weight"]
        finally:
            self.refresh()
