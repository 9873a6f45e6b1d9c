"""Going through the orders of a line, one at a time."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..exact import Array

if TYPE_CHECKING:
    from .line import KeyLine


def list_orders(line: KeyLine) -> Iterator[Array]:
    """Every possible order once, with no dead ends between one and the next.

    The jobs are renumbered by their highest positions, and the orders come as in a dictionary. Of the jobs
    still to place, the lowest number is then the most *urgent*: its slots end first. A beginning can be
    completed exactly if it has not passed that job's end, for the rest can follow in rising numbers.
    """
    yield line.first
    renumbered, size = line.take(line.first), len(line)
    right = renumbered.right.tolist()
    block_end = np.repeat(line.cuts[1:], np.diff(line.cuts)).tolist()
    order = list(range(size))
    floor = [-math.inf] * (size + 1)  # floor[k] is the position of the job before place k

    def last_choice() -> tuple[int, int] | None:
        """The last place that can take a higher number than it has, and the least such number."""
        urgent = size
        for k in reversed(range(size)):
            urgent = min(urgent, order[k])
            higher = (job for job in order[k + 1 : block_end[k]] if job > order[k])
            if options := [job for job in higher if renumbered.place(job, floor[k]) <= right[urgent]]:
                return k, min(options)
        return None

    changed = 0
    while True:
        for k in range(changed, size):
            floor[k + 1] = renumbered.place(order[k], floor[k])
        if (choice := last_choice()) is None:
            return
        changed, job = choice
        rest = sorted(order[changed:])
        del rest[bisect_left(rest, job)]
        order[changed:] = [job, *rest]
        yield line.first[order]
