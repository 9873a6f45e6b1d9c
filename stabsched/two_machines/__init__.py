"""Makespan on two machines (survey section 5): plan off-line, then decide on-line."""

from .regret import max_regret
from .routes import as_jackson, is_jackson, jackson, obstacle
from .solution import JSolution, dominance, j_solution
from .subsets import SubsetSearch

__all__ = [
    "JSolution",
    "SubsetSearch",
    "as_jackson",
    "dominance",
    "is_jackson",
    "j_solution",
    "jackson",
    "max_regret",
    "obstacle",
]
