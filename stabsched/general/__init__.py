"""Any shop and any objective, by search (survey sections 3 and 4)."""

from .dominant import dominant_set
from .network import OPERATION_LIMIT
from .optimum import solve
from .radius import stability_radius
from .regret import max_regret

__all__ = ["OPERATION_LIMIT", "dominant_set", "max_regret", "solve", "stability_radius"]
