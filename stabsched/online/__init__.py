"""The on-line phase (survey section 2): decide what starts next while the day is under way."""

from .execution import Event, Execution, simulate

__all__ = ["Event", "Execution", "simulate"]
