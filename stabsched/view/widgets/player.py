"""The day player: step through the on-line phase, one finished operation at a time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from ...method import checked
from ...model.errors import InputError
from ...model.instance import Instance
from ...model.vectors import Numbers
from ...online import Execution, unfold
from ..charts.day import Moment
from ..charts.labels import short
from .canvas import Frame, Panel
from .numbers import grain

MOST = 600  # operations


def moments(shop: Instance, p: Numbers) -> tuple[list[Moment], Execution]:
    """The start of a day with hidden times `p`, and its state after each operation; and the finished day."""
    day = Execution(shop)
    seen = [Moment.of(day)]
    seen += [Moment.of(day) for _ in unfold(day, p)]
    return seen, day


class Player(Panel):
    """What `play` returns. `step` is its slider, `p` the hidden times, and `execution` the finished day."""

    def __init__(self, shop: Instance, p: Any, seed: int | None) -> None:
        super().__init__()
        self.instance, self._random = shop, np.random.default_rng(seed)
        self.step = w.IntSlider(max=shop.size, description="Operations finished", layout={"width": "380px"})
        self.step.style.description_width = "initial"
        self._on(self.step, self._redraw).add_class("ss-step")
        run = w.Play(max=shop.size, interval=min(900, 30_000 // shop.size + 100), show_repeat=False)
        self._link = w.jslink((run, "value"), (self.step, "value"))
        self._proof = self._button("Go to the proof", self._to_proof, "The moment when the plan is proven")
        buttons = [
            self._button("← Back", lambda: setattr(self.step, "value", self.step.value - 1)),
            self._button("Next →", lambda: setattr(self.step, "value", self.step.value + 1)),
            self._proof,
            self._button("Another day", lambda: self._begin(None), "Draw new hidden times within the bounds"),
        ]
        self.children = [w.HBox([run, self.step, *buttons]), self._problem, self._canvas]
        self._canvas.layout.flex = "none"
        self._begin(p)

    def __repr__(self) -> str:
        return f"<day player: {self.instance.summary}>"

    def _begin(self, p: Any) -> None:
        shop = self.instance
        if p is None:
            step = 10 * grain(shop.upper.rough.max())
            draws = self._random.uniform(shop.lower.rough, shop.upper.rough).tolist()
            p = [min(max(round(x / step) * step, a), b) for x, a, b in zip(draws, shop.lower, shop.upper)]
        self.p = shop.scenario(p)
        self._moments, self.execution = moments(shop, self.p)
        self._proof.disabled = self.execution.proven_at is None
        self.step.value = 0
        self._redraw()

    def _to_proof(self) -> None:
        proofs = [moment.proven_at for moment in self._moments]
        self.step.value = proofs.index(self.execution.proven_at)

    def _redraw(self) -> None:
        self._request(partial(_frames, self._moments, self.execution, self.step.value))


def _frames(seen: list[Moment], day: Execution, step: int) -> Iterator[Frame]:
    moment = seen[step]
    news = moment.log[len(seen[step - 1].log) if step else 0 :]
    figures = {"time": short(moment.now)}
    figures["the plan"] = "not proven" if moment.proven_at is None else "proven optimal"
    if moment.done:
        figures["optimum, with hindsight"] = short(day.optimum)
    else:
        ends = (short(moment.plan.value(p, "makespan")) for p in (moment.bounds.lower, moment.bounds.upper))
        figures["its possible makespan"] = " to ".join(ends)
    sentence = " ".join([event.text for event in news] + [moment.sentence] * moment.done)
    horizon = seen[0].plan.value(
        moment.instance.upper, "makespan"
    )  # known before the day, so it gives nothing away
    yield Frame(sentence, figures, lambda width: moment.picture(horizon=horizon, width=width), moment)


def play(instance: Instance, p: Any = None, *, step: int = 0, seed: int | None = 0) -> Player:
    """A player that steps through a day on two machines, as `simulate` runs it.

    The Gantt chart grows, intervals collapse to what happened, and the moment of proof is marked.

    Parameters
    ----------
    instance : Instance
        As for `Execution`, with up to 600 operations.
    p : scenario, optional
        The hidden times. By default they are drawn within the bounds, from `seed`.
    step : int
        How many operations have finished when the player opens.

    Examples
    --------
    >>> shop = ss.load("example-2009")
    >>> player = ss.play(shop, shop.upper)
    >>> player.step.value = 1
    >>> player.sentence
    'J2 on M1 finishes after 3. ...'
    """
    if checked(instance, Instance).size > MOST:
        raise InputError(f"The player takes up to {MOST} operations, not {instance.size:,}. Use simulate.")
    if step not in range(instance.size + 1):
        raise InputError(f"There is no step {step!r}. Give a whole number from 0 to {instance.size}.")
    player = Player(instance, p, seed)
    player.step.value = step
    return player
