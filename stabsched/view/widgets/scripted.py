"""The base of the widgets that have a script of their own."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from uuid import uuid4

import anywidget
import traitlets

from ..charts.vega import Spec


def source(name: str) -> str:
    """A style sheet or a script from this folder."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def script(name: str) -> str:
    """A widget's script, after the functions that all of them share."""
    return source("scripted.js") + source(name)


class Scripted(anywidget.AnyWidget):
    """A widget that works even if the browser was slow to load its script; scripted.js says how.

    Attributes
    ----------
    identity : str
        The model's id, by which the script finds it.
    """

    identity = traitlets.Unicode().tag(sync=True)
    _changing: tuple[str, ...] = ()  # the traits that Python goes on changing

    def __init__(self, **traits: object) -> None:
        identity = uuid4().hex
        super().__init__(model_id=identity, identity=identity, **traits)
        self.on_msg(self._dispatch)

    def _dispatch(self, _: object, message: Spec, buffers: Sequence[bytes]) -> None:
        if "listening" in message:
            self.send_state(self._changing)
        else:
            self._receive(message, buffers)

    def _receive(self, message: Spec, buffers: Sequence[bytes]) -> None:
        """Answer a message from the script."""
        raise NotImplementedError
