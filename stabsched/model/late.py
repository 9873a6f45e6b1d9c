"""The only imports that run upwards.

Some objects offer a convenience that a higher layer provides, such as a result's chart. They reach it here,
at the moment of the call, so that the layers stay in order and Altair loads only when something is drawn.
"""

from importlib import import_module
from types import ModuleType

UPWARD = {
    "table": "stabsched.formats.frames",  # Instance.from_frame and to_frame
    "day": "stabsched.online.saving",  # read and write, for a saved day
    "draw": "stabsched.view.charts.draw",  # every result's chart
    "page": "stabsched.view.report_page",  # the report as HTML
}


def late(name: str) -> ModuleType:
    """The module that `UPWARD` lists under this name."""
    return import_module(UPWARD[name])
