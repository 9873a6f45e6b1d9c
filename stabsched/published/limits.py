"""What the papers' algorithms refuse: shops outside their model, and sizes that they cannot finish."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import TypeVar

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.schedule import Schedule

T = TypeVar("T")

MOST_IN_A_DIGRAPH = 60  # operations
MOST_ORDERS = 2_000_000  # combinations of machine orders that an enumeration tries
MOST_KEPT = 200_000  # digraphs, or forms of one digraph, that are held at once
MOST_STEPS = 3 * 10**9  # operations visited in one call; how many are needed shows only on the way


def too_large(why: str) -> InputError:
    """The error for a general shop that is out of reach."""
    return InputError(
        f"The published algorithms cannot finish this shop: {why}. "
        "Use dominant_set or stability_radius, which do not enumerate."
    )


def held(items: Iterable[T], what: str) -> list[T]:
    """`items` as a list, unless they are too many. `what` names them in the error."""
    kept = list(islice(items, MOST_KEPT + 1))
    if len(kept) > MOST_KEPT:
        raise too_large(f"they would hold over {MOST_KEPT:,} {what}")
    return kept


def check_shop(shop: Instance) -> None:
    """Refuse anything but a shop."""
    if not isinstance(shop, Instance):
        raise InputError(f"Expected Instance, not {type(shop).__name__}. Get one from read or load.")


def check_no_setups(shop: Instance, why: str) -> None:
    """Refuse anything but a shop without set-ups. `why` says what they would break."""
    check_shop(shop)
    if shop.setup_list:
        raise InputError(
            f"This shop has set-ups, and {why}. "
            "Use solve, stability_radius, max_regret, dominant_set or simulate, which allow for them."
        )


def shop_of(schedule: Schedule) -> Instance:
    """The shop of a schedule. Anything but a schedule is refused."""
    if not isinstance(schedule, Schedule):
        raise InputError(f"Expected Schedule, not {type(schedule).__name__}. Get one from instance.schedule.")
    return schedule.instance
