"""Scheduling when processing times are known only as intervals, by the stability method."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .formats import examples, from_job_shop_lib, from_pyjobshop, load, read, read_schedule, write
from .method import (
    dominance,
    dominant_set,
    j_solution,
    largest_stability_box,
    max_regret,
    solve,
    stability_box,
    stability_radius,
)
from .model.errors import InputError
from .model.instance import Instance
from .model.schedule import Schedule
from .online import Execution, simulate
from .report import analyze

__version__ = "0.1.0"
__all__ = [
    "Execution",
    "InputError",
    "Instance",
    "Schedule",
    "analyze",
    "dominance",
    "dominant_set",
    "examples",
    "from_job_shop_lib",
    "from_pyjobshop",
    "j_solution",
    "largest_stability_box",
    "load",
    "max_regret",
    "read",
    "read_schedule",
    "simulate",
    "solve",
    "stability_box",
    "stability_radius",
    "write",
]
_LATE = {
    "experiment": ".experiments",
    "experiments": ".experiments",
    "published": ".published",
    "charts": ".view.charts",
    "explore": ".view.widgets.explorers",
    "play": ".view.widgets.player",
}

if TYPE_CHECKING:
    from . import experiments as experiments
    from . import published as published
    from .experiments import experiment as experiment
    from .view import charts as charts
    from .view.widgets.explorers import explore as explore
    from .view.widgets.player import play as play


def __getattr__(name: str) -> Any:
    """Charts and widgets load on first use, because Altair and ipywidgets are slow to import."""
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(_LATE[name], __name__)
    return getattr(module, name, module)


def __dir__() -> list[str]:
    return [*__all__, *_LATE, "__version__"]
