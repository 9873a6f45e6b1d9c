"""The on-line phase (survey section 2): decide what starts next while the day is under way.

`Execution` checks the user's reports and hands them to a `Dispatcher`, which keeps the `Record` and the `Log`
and asks a `Policy` what to start.
"""

from .execution import Execution
from .log import Event
from .simulation import simulate, unfold

__all__ = ["Event", "Execution", "simulate", "unfold"]
