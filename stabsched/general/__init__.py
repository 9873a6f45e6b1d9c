"""Any shop and any objective, by search (survey sections 3 and 4)."""

from .dominant import dominant_set
from .network import MAX_OPERATIONS
from .optimum import solve
from .radius import stability_radius
from .regret import max_regret

__all__ = ["MAX_OPERATIONS", "dominant_set", "max_regret", "solve", "stability_radius"]
