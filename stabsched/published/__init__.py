"""The papers' own algorithms, written to be read beside their text, with the corrections of appendix C.

They teach, and they are the baseline of the benchmarks. Most enumerate, so they refuse all but small shops.
The papers' formulas have no set-ups, so a shop with any is refused too, except by `schedules`.
The general shop's algorithms are here; those for two machines and for one are in modules of those names.

The 2004 paper's five schemes are chains of these functions, each given the same objective:

======  ============================================
I       ``minsol(sol(expl(shop)))``
II      ``minsol(sol(bb1(shop)))``
III     ``minsol(sol(bb2(shop)))``
IV      ``minsol_star(sol(bb1_star(shop)))``
V       ``minsol_star(sol(bb2_star(shop)))``
======  ============================================

Appendix B compares them.
"""

from . import single_machine, two_machines
from .branching import bb1, bb1_star, bb2, bb2_star
from .digraphs import dominant_paths, schedules
from .infinite import theorem_3
from .radii import radius
from .solutions import expl, minsol, minsol_star, sol, sol_makespan_1, sol_makespan_2

__all__ = [
    "bb1",
    "bb1_star",
    "bb2",
    "bb2_star",
    "dominant_paths",
    "expl",
    "minsol",
    "minsol_star",
    "radius",
    "schedules",
    "single_machine",
    "sol",
    "sol_makespan_1",
    "sol_makespan_2",
    "theorem_3",
    "two_machines",
]
