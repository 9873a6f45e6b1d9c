"""What a widget shows at one moment."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ...model.errors import InputError
from ..charts import vega
from ..charts.vega import Spec


@dataclass(frozen=True)
class Frame:
    """One state of a widget.

    Attributes
    ----------
    sentence : str
        The answer in words.
    figures : dict
        Headline numbers, by label.
    picture : callable or None
        Makes the chart for a width in pixels. It is called only if the frame is shown, and on each resize.
    result : object
        The answer behind the words.
    error : bool
        Whether the sentence reports a problem.
    draft : bool
        Whether this is a whole answer that a search will now try to improve. It is shown at once.
    meter : float or None
        How full a bar under the figures is, from 0 to 1.
    """

    sentence: str
    figures: dict[str, str] = field(default_factory=dict)
    picture: Callable[[int], Spec] | None = None
    result: object = None
    error: bool = False
    draft: bool = False
    meter: float | None = None

    def drawn(self, width: int) -> tuple[str, Spec | None]:
        """The sentence and the chart. Where there is too much to draw, the sentence says so."""
        try:
            return self.sentence, self.picture(width) if self.picture else None
        except vega.TooLarge as error:
            reason, _, _advice_for_programs = str(error).partition(". ")
            return f"{self.sentence} {reason}.", None

    def json(self, width: int) -> str:
        """The frame for canvas.js, with the chart's data apart from its shape."""
        sentence, spec = self.drawn(width)
        data: dict[str, list[Spec]] = {}
        shape = None if spec is None else vega.finished(_without_rows(spec, data))
        words = {"sentence": sentence, "figures": [*self.figures.items()], "error": self.error}
        return json.dumps({"spec": shape, "data": data, "meter": self.meter} | words, separators=(",", ":"))


Work = Callable[[], Iterator[Frame]]
"""What a change of the controls asks for. It yields ever fuller answers."""


def explained(error: Exception) -> str:
    """An exception for the reader: in a callback it would otherwise go to a log that nobody reads."""
    return str(error) if isinstance(error, InputError) else f"Something went wrong: {error!r}"


def _without_rows(part: Spec, data: dict[str, list[Spec]]) -> Spec:
    """The chart with a name in place of each list of rows. The rows go into `data`, under those names."""
    if "data" in part:
        name = f"rows{len(data)}"
        data[name] = part["data"]["values"]
        return part | {"data": {"name": name}}
    nested = [key for key in ("layer", "vconcat", "hconcat") if key in part]
    return part | {key: [_without_rows(inner, data) for inner in part[key]] for key in nested}
