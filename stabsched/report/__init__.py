"""One report of all that applies to a shop, in a planner's words."""

from .analysis import Report, analyze

__all__ = ["Report", "analyze"]
