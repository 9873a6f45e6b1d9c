"""The inner loops of the tree search and the witness search, compiled by Numba.

They work on a `RoundedBox`: times are whole numbers held in floats, so sums are exact. A loop here may miss a
pruning, but never makes a wrong one. They copy arrays item by item, since Numba is slow to compile slices.
"""

from .branching import NO_PAIR, Probe, ToBeat, dominated, expand
from .forms import NetworkArrays
from .pairing import leads, partners
from .paths import path_trees, undominated_paths

__all__ = [
    "NO_PAIR",
    "NetworkArrays",
    "Probe",
    "ToBeat",
    "dominated",
    "expand",
    "leads",
    "partners",
    "path_trees",
    "undominated_paths",
]
