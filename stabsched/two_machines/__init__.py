"""Makespan on two machines (survey section 5): plan off-line, then decide on-line."""

from .regret import max_regret
from .routes import is_jackson, jackson, obstacle
from .solution import JSolution, dominance, j_solution

__all__ = [
    "JSolution",
    "dominance",
    "is_jackson",
    "j_solution",
    "jackson",
    "max_regret",
    "obstacle",
]
