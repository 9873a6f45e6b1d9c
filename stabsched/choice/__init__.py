"""Choosing schedules: the least maximum regret, the most stable optimum, and a dominant set's members.

All rest on one loop over a pool of scenarios, which `loop` describes. Numba and CP-SAT load only when it
runs.
"""

from .covering import dominant_set
from .questions import least_regret, most_stable

__all__ = ["dominant_set", "least_regret", "most_stable"]
