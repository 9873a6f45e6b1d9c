"""The explorer's controls for the bounds: one slider for them all, and one for each time."""

from __future__ import annotations

import html
import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import ipywidgets as w

from ...model.exact import Exact, exact
from ...model.instance import Instance
from .bounds import Bounds
from .canvas import Panel, heading, set_visible
from .numbers import grain, interval, nearest, typed_interval
from .sliders import Box, Slider, Sliders, labelled

MOST_SLIDERS = 16  # more times than this share one slider and a picker


class BoundsEditor(Panel):
    """The part of an explorer that keeps `instance` and its sliders in step.

    A subclass places `uncertainty` and `_time_controls`, and answers `_redraw`.

    Attributes
    ----------
    uncertainty : slider
        The mean half-width of the intervals, in percent.
    picker : dropdown
        Which operation the one slider is for, in a shop of more than 16.
    """

    _bounds: Bounds

    def __init__(self) -> None:
        super().__init__()
        self.uncertainty = w.IntSlider(description="Uncertainty ±%", max=100).add_class("ss-uncertainty")
        self._on(self.uncertainty, lambda: self._change(self._bounds.stretched(self.uncertainty.value)))
        self.picker = self._on(w.Dropdown(description="Time of"), self._match_sliders)
        self._table, self._heading = Sliders(), heading("")
        self._time_controls = w.VBox([self._heading, self.picker, self._table])
        self._track_ends: dict[int, Exact] = {}

    @property
    def instance(self) -> Instance:
        """The shop with the bounds and weights now on the sliders."""
        return self._bounds.shop

    @property
    def times(self) -> list[Slider]:
        """A range slider for each operation, or one for the operation that `picker` names."""
        return self._table.sliders

    @property
    def weights(self) -> list[Box]:
        """On one machine, the box for the job's weight beside each of `times`."""
        return [slider.weight for slider in self.times if slider.weight is not None]

    def _redraw(self) -> None:
        raise NotImplementedError

    def _edit(self, shop: Instance, with_weights: bool) -> None:
        """Lay out sliders for this shop."""
        self._bounds, self._track_ends = Bounds.of(shop), {}
        shared = shop.size > MOST_SLIDERS
        unit = f", in {html.escape(shop.unit)}" if shop.unit else ""
        self._heading.value = f"Bounds{unit}, and weights" if with_weights else f"Bounds on each time{unit}"
        with self._silently():
            choose(self.picker, [(shop.operation(op), op) for op in range(shop.size)], 0)
        set_visible(self.picker, shared)
        self._table.sliders = [Slider("The chosen time", "")] if shared else labelled(shop, range(shop.size))
        for row, slider in enumerate(self.times):
            self._on(slider, partial(self._apply, self._dragged, row))
            self._on(slider, partial(self._apply, self._typed, row), "text")
            if with_weights:
                slider.weight = self._on(Box(), partial(self._apply, self._weighed, row))
        self._match_sliders()

    def _change(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self._match_sliders()
        self._redraw()

    def _apply(self, edit: Callable[[Slider, int], Bounds], row: int) -> None:
        """Take over the reader's edit of a row. If it is refused, the row goes back to what it was."""
        try:
            self._change(edit(self.times[row], self._operation(row)))
        except Exception:
            self._match_sliders()
            raise

    def _dragged(self, slider: Slider, op: int) -> Bounds:
        """A handle that has not moved keeps its exact value, which may lie between the steps."""
        ends = [self.instance.lower[op], self.instance.upper[op]]
        for side, (new, old) in enumerate(zip(slider.handles, self._handles(op))):
            if abs(new - old) > slider.step / 1000:
                ends[side] = exact(f"{new:.9g}")
        return self._bounds.edited(op, (min(ends), max(ends)))

    def _typed(self, slider: Slider, op: int) -> Bounds:
        return self._bounds.edited(op, typed_interval(slider.text, self.instance.operation(op)))

    def _weighed(self, slider: Slider, job: int) -> Bounds:
        assert slider.weight is not None
        return self._bounds.weighted(job, slider.weight.value)

    def _operation(self, row: int) -> int:
        return row if self.instance.size <= MOST_SLIDERS else self.picker.value

    def _track_end(self, op: int) -> Exact:
        """Well past the upper bound. It moves only when outgrown, and so never under the reader's hand."""
        upper = self.instance.upper
        if upper[op] > self._track_ends.get(op, -1):
            end = Fraction(3, 2) * upper[op] or max(upper) or 1
            self._track_ends[op] = math.ceil(end / grain(end)) * grain(end)
        return self._track_ends[op]

    def _handles(self, op: int) -> tuple[float, float]:
        """An interval as its slider shows it: on the steps, so that the browser has nothing to correct."""
        step, shop = grain(self._track_end(op)), self.instance
        return float(nearest(shop.lower[op], step)), float(nearest(shop.upper[op], step))

    def _match_sliders(self) -> None:
        shop = self.instance
        with self._silently():
            self.uncertainty.value = self._bounds.percent
            for row, slider in enumerate(self.times):
                op = self._operation(row)
                slider.max, slider.step = float(self._track_end(op)), float(grain(self._track_end(op)))
                slider.value, slider.text = self._handles(op), interval(shop.lower[op], shop.upper[op])
                if slider.weight is not None:
                    slider.weight.value = float(shop.weights[op])
            self._table.refresh()


def choose(control: w.ValueWidget, options: object, value: object) -> None:
    """Give a list, a dropdown or a row of tabs its options, with one of them chosen."""
    with control.hold_sync():
        control.options = options
        control.value = value
