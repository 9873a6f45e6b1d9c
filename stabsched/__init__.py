"""Scheduling when processing times are known only as intervals, by the stability method."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .formats import examples, load, read, write
from .model.errors import InputError
from .model.instance import Instance
from .model.schedule import Schedule

__version__ = "0.1.0"
__all__ = ["InputError", "Instance", "Schedule", "examples", "load", "read", "write"]
_LATE = {"charts": ".view.charts", "explore": ".view.explorers", "play": ".view.player"}

if TYPE_CHECKING:
    from .view import charts as charts
    from .view.explorers import explore as explore
    from .view.player import play as play


def __getattr__(name: str) -> Any:
    """Charts and widgets load on first use, because Altair and ipywidgets are slow to import."""
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(_LATE[name], __name__)
    return getattr(module, name, module)


def __dir__() -> list[str]:
    return [*globals(), *_LATE]
