"""One machine and weighted flow time: section 6 of the survey."""

from .box import StabilityBox, stability_box
from .dominant import dominance, dominant_set
from .largest import largest_stability_box
from .radius import stability_radius
from .ratios import obstacle, smith
from .regret import max_regret
from .safe_orders import SafeOrders

__all__ = [
    "SafeOrders",
    "StabilityBox",
    "dominance",
    "dominant_set",
    "largest_stability_box",
    "max_regret",
    "obstacle",
    "smith",
    "stability_box",
    "stability_radius",
]
