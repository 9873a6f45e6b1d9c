"""Any shop and any objective, by search (survey sections 3 and 4)."""

from .network import OPERATION_LIMIT
from .optimum import solve
from .radius import stability_radius
from .regret import max_regret

__all__ = ["OPERATION_LIMIT", "max_regret", "solve", "stability_radius"]
