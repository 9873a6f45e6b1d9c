"""The explorer: sliders on a shop's bounds, beside a view of what follows from them."""

from __future__ import annotations

import html
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Timer
from typing import Any

import ipywidgets as w
import numpy as np

from ... import formats, method
from ...model.clock import seconds
from ...model.errors import InputError
from ...model.exact import exact
from ...model.instance import Instance
from ...model.objectives import OBJECTIVES
from ...model.schedule import Schedule
from ...model.sets import DominantSet
from ...report.scenario_map import operation
from . import views
from .canvas import Frame, Panel
from .editor import Bounds, unit

MOST = 2000  # operations
SLIDERS = 16  # more times than this share one slider and a picker
SETTLE = 0.3  # seconds after code has moved a range slider until it follows a drag again
WIDE = {"layout": {"width": "auto"}, "style": {"description_width": "84px"}}


class Explorer(Panel):
    """What `explore` returns. Its controls are attributes, so code can set them too.

    Attributes
    ----------
    uncertainty, view, objective, x, y, member, order : widgets
    times : list of range sliders
        One for each operation, or one for the operation that `picker` names.
    """

    def __init__(self, shop: Instance, time_limit: float | None, **options: Any) -> None:
        super().__init__()
        self._time_limit, self._waking = time_limit, Timer(SETTLE, self._wake)
        self.view = self._on(w.ToggleButtons(), self._redraw)
        self.uncertainty = w.IntSlider(description="Uncertainty ±%", max=60, layout={"width": "auto"})
        self.uncertainty.style.description_width = "initial"
        self._on(self.uncertainty, lambda: self._change(self._bounds.stretched(self.uncertainty.value)))
        self.uncertainty.add_class("ss-uncertainty")
        self.objective, self.x, self.y = (
            self._on(w.Dropdown(description=label, **WIDE), self._redraw)
            for label in ("Objective", "Across", "Up")
        )
        self.member = self._on(w.IntSlider(1, min=1, max=1, description="Member", **WIDE), self._redraw)
        self.member.add_class("ss-member")
        self.picker = self._on(w.Dropdown(layout={"width": "auto"}), self._sync)
        self.order = w.Select(rows=8, layout={"width": "200px"})
        moves = [
            self._button("↑ Earlier", partial(self._move, -1), "Move the chosen job one place earlier"),
            self._button("↓ Later", partial(self._move, 1), "Move the chosen job one place later"),
            self._button(
                "Largest box", lambda: self._arrange(method.largest_stability_box(self.instance).schedule)
            ),
            self._button(
                "Midpoint order",
                lambda: self._arrange(method.solve(self.instance, objective="flow_time").schedule),
            ),
        ]
        self._ordering = w.VBox([_heading("Order of the jobs"), w.HBox([self.order, w.VBox(moves)])])
        self.upload = self._on(w.FileUpload(description="Open a table", icon=""), self._read)
        reset = self._button(
            "Reset", lambda: self._open(*self._opened), "Go back to the bounds as they were given"
        )
        save = self._button("Save bounds", self._save, "Download the current bounds as a CSV table")
        self._rows = w.VBox()
        controls = [self.uncertainty, self.objective, self.x, self.y, self.member, self._ordering, self._rows]
        column = w.VBox([*controls, w.HBox([reset, self.upload, save])]).add_class("ss-controls")
        top = w.HBox([self.view, self._cancel, self._progress])
        self.children = [
            top,
            self._problem,
            w.HBox([column, self._canvas], layout={"align_items": "flex-start"}),
        ]
        self._open(shop, options)

    @property
    def instance(self) -> Instance:
        """The shop with the bounds and weights now on the sliders."""
        return self._bounds.shop

    def __repr__(self) -> str:
        return f"<explorer: {self._opened[0]}>"

    @contextmanager
    def _silently(self) -> Iterator[None]:
        before, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = before

    def _open(self, shop: Instance, options: dict[str, Any]) -> None:
        """Check the options, and only then set every control for this shop."""
        if shop.size > MOST:
            raise InputError(f"The explorer takes up to {MOST:,} operations, not {shop.size:,}. Use analyze.")
        objective, offered = shop.objective(options.get("objective")), views.offered(shop)
        view = options.get("view") or ("map" if options.get("x") or options.get("y") else None)
        view = view or next(name for name in offered if views.SPECIAL.get(name, objective) == objective)
        if view not in offered:
            raise InputError(f"This shop has no view {view!r}. Choose from {', '.join(offered)}.")
        plan = None if options.get("schedule") is None else shop.schedule(options["schedule"])
        x, y = _axes(shop, options.get("x"), options.get("y"))
        self._opened, self._bounds, self._schedule = (shop, options), Bounds.of(shop), plan
        self._memory: dict[Any, Any] = {}
        operations = [(shop.operation(op), op) for op in range(shop.size)]
        objectives = [name for name in OBJECTIVES if name != "max_lateness" or shop.due is not None]
        order = (plan or method.largest_stability_box(shop).schedule).order if "box" in offered else ()
        with self._silently():
            _choose(self.view, [(views.VIEWS[name][0], name) for name in offered], view)
            _choose(self.objective, [(OBJECTIVES[name].words, name) for name in objectives], objective)
            for control, op in ((self.x, x), (self.y, y), (self.picker, 0)):
                _choose(control, operations, op)
            _choose(self.order, order, order[0] if order else None)
            self.member.value = 1
        self._lay_out(shop, weighted="box" in offered)
        self._change(self._bounds)

    def _lay_out(self, shop: Instance, weighted: bool) -> None:
        self.times, self.weights = [], []
        rows = [_heading("Bounds on each time" + ", and the job's weight" * weighted)]
        rows += [self.picker] * (shop.size > SLIDERS)
        for k in range(shop.size if shop.size <= SLIDERS else 1):
            slider = w.FloatRangeSlider(readout_format=".6", layout={"width": "auto", "flex": "1 1 0"})
            self.times.append(self._on(slider, partial(self._slide, k)))
            row = [slider]
            if shop.size <= SLIDERS:
                name = html.escape(shop.job(k) if weighted else shop.operation(k))
                row.insert(
                    0,
                    w.HTML(
                        f'<span title="{name}">{name}</span>',
                        layout={"width": "96px" if weighted else "146px"},
                    ),
                )
            if weighted:
                self.weights.append(self._on(w.FloatText(layout={"width": "52px"}), partial(self._weigh, k)))
                row.append(self.weights[-1])
            rows.append(w.HBox(row).add_class("ss-time"))
        self._rows.children = rows
        self._reach: dict[int, float] = {}

    def _operation(self, row: int) -> int:
        return row if self.instance.size <= SLIDERS else self.picker.value

    def _ends(self, row: int) -> tuple[float, float]:
        """An interval as its slider shows it: on the steps, so that the browser has nothing to correct."""
        op, step = self._operation(row), exact(self.times[row].step)
        low, high = (
            float(round(ends[op] / step) * step) for ends in (self.instance.lower, self.instance.upper)
        )
        return low, high

    def _end_of_track(self, op: int) -> float:
        """Twice the upper bound. It moves only when outgrown, and so never under the reader's hand."""
        upper = self.instance.upper
        if upper.rough[op] > self._reach.get(op, -1) * (1 + 1e-9):
            reach = 2 * upper[op] or max(upper) or 1
            self._reach[op] = float(math.ceil(reach / unit(reach)) * unit(reach))
        return self._reach[op]

    def _sync(self) -> None:
        shop = self.instance
        with self._silently():
            self.uncertainty.max = max(60, self._bounds.percent)
            self.uncertainty.value = self._bounds.percent
            for row, slider in enumerate(self.times):
                with slider.hold_sync():
                    before = slider.max, slider.value
                    slider.max = self._end_of_track(self._operation(row))
                    slider.step = float(unit(slider.max))
                    slider.value = self._ends(row)
                    # A live range slider echoes what it is set to, and a late echo would pass for an edit.
                    slider.continuous_update &= before == (slider.max, slider.value)
            for row, box in enumerate(self.weights):
                box.value = float(shop.weights[self._operation(row)])
        self._waking.cancel()
        self._waking = Timer(SETTLE, self._wake)
        self._waking.start()

    def _wake(self) -> None:
        with self._turn:
            for slider in self.times:
                slider.continuous_update = True

    def _slide(self, row: int) -> None:
        """A handle that has not moved keeps its exact value, which may lie between the steps."""
        op, slider, shop = self._operation(row), self.times[row], self.instance
        step, ends = exact(slider.step), [shop.lower[op], shop.upper[op]]
        for k, (new, old) in enumerate(zip(slider.value, self._ends(row))):
            if abs(new - old) > step / 1000:
                ends[k] = exact(f"{new:.9g}")
        if ends != [shop.lower[op], shop.upper[op]]:
            self._change(self._bounds.edited(op, (ends[0], ends[1])))

    def _weigh(self, row: int) -> None:
        try:
            self._change(self._bounds.weighted(self._operation(row), self.weights[row].value))
        finally:
            self._sync()

    def _move(self, by: int) -> None:
        order, k = list(self.order.options), self.order.index
        order.insert(max(k + by, 0), order.pop(k))
        self._arrange(self.instance.schedule(order))

    def _arrange(self, plan: Schedule) -> None:
        _choose(self.order, plan.order, self.order.value)
        self._redraw()

    def _change(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self._redraw()
        self.wait(0.05)  # a quick answer reaches the browser ahead of the other sliders' new positions
        self._sync()

    def _redraw(self) -> None:
        view = self.view.value
        needs = {self.x: "map", self.y: "map", self.member: "dominant_set", self._ordering: "box"}
        for control, owner in needs.items():
            control.layout.display = None if view == owner else "none"
        self.objective.layout.display = "none" if view in views.SPECIAL else None
        chosen = (self.objective.value, self._schedule, self.order.options, (self.x.value, self.y.value))
        now = views.Settings(self.instance, *chosen, self.member.value, self._time_limit, self._memory)
        self._request(partial(views.VIEWS[view][1], now))

    def _show(self, frame: Frame | None) -> None:
        super()._show(frame)
        if frame and isinstance(frame.result, DominantSet):
            self.member.max = min(frame.result.count() or views.BROWSABLE, views.BROWSABLE)

    def _read(self) -> None:
        for file in self.upload.value:
            with self._silently():
                self.upload.value = ()
            with TemporaryDirectory() as folder:
                path = Path(folder, Path(file["name"]).name)
                path.write_bytes(file["content"])
                self._open(formats.read(path), {})

    def _save(self) -> None:
        with TemporaryDirectory() as folder:
            path = Path(folder, "bounds.csv")
            formats.write(self.instance, path)
            self._canvas.send({"name": path.name, "text": path.read_bytes().decode()})


def _heading(text: str) -> w.HTML:
    return w.HTML(text).add_class("ss-heading")


def _choose(control: Any, options: Any, value: Any) -> None:
    control.options = options
    control.value = value


def _axes(shop: Instance, *names: Any) -> tuple[int, int]:
    """The map's operations. By default, two of about the same length that compete for a machine."""
    middle = shop.midpoint.rough
    xs, ys = (np.arange(shop.size) if name is None else [operation(shop, name)] for name in names)
    x, y = (axis.ravel() for axis in np.meshgrid(xs, ys, indexing="ij"))
    unlike = np.abs(middle[x] - middle[y]) / (middle.max() or 1)
    fixed = 2 - shop.uncertain[x].astype(int) - shop.uncertain[y]
    apart = shop.machine_of[x] != shop.machine_of[y]
    k = np.argmin(unlike + 2 * apart + 4 * fixed + 16 * (shop.job_of[x] == shop.job_of[y]) + 32 * (x == y))
    return int(x[k]), int(y[k])


def explore(
    instance: Instance,
    *,
    view: str | None = None,
    objective: str | None = None,
    schedule: Any = None,
    x: Any = None,
    y: Any = None,
    time_limit: float | None = 60,
) -> Explorer:
    """Sliders on the bounds of a shop, beside what follows from them.

    Parameters
    ----------
    instance : Instance
        Up to 2,000 operations.
    view : {"box", "j_solution", "radius", "regret", "map", "dominant_set"}, optional
        The view to open on. By default the stability box on one machine, the J-solution on two, and
        otherwise the stability radius.
    objective : str, optional
        As for `solve`.
    schedule : Schedule, optional
        The schedule to judge, and on one machine the order to start from. By default, one that is optimal
        at the midpoints as they move, and the order with the largest box.
    x, y : operations, optional
        The axes of the map, each as ``(job, machine)`` or ``(job, step)``. Giving one opens the map.
    time_limit : float or None
        Seconds for each search.

    Returns
    -------
    Explorer
        A widget. Its ``instance`` has the current bounds, and ``result`` is the answer on show.

    Examples
    --------
    >>> explorer = ss.explore(ss.load("example-2009"))
    >>> explorer.result.count()
    33
    >>> explorer.uncertainty.value = 0
    >>> explorer.result.count(), explorer.instance.summary
    (1, 'A flow shop of 7 jobs on 2 machines; its 14 times are fixed.')
    """
    seconds(time_limit)
    shop = method.checked(instance, Instance)
    return Explorer(shop, time_limit, view=view, objective=objective, schedule=schedule, x=x, y=y)
