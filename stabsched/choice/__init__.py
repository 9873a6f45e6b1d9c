"""Choosing a schedule: the least maximum regret, and the most stable optimum.

Both are one loop over a pool of scenarios, which `loop` describes. Numba and CP-SAT load only when it runs.
"""

from .questions import least_regret, most_stable

__all__ = ["least_regret", "most_stable"]
