"""Scheduling when processing times are known only as intervals, by the stability method."""

from .formats import examples, load, read, write
from .model.errors import InputError
from .model.instance import Instance
from .model.schedule import Schedule

__version__ = "0.1.0"
__all__ = ["InputError", "Instance", "Schedule", "examples", "load", "read", "write"]
