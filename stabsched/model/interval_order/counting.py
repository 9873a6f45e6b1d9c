"""Counting the orders of a line without listing them.

Blocks do not mix, so the count is the product of theirs. Within a block it is a dynamic programme over the
membership scan, whose work grows exponentially with the number of jobs that overlap. So it has a budget.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from .line import KeyLine

STEPS = 150_000  # the work that counting may take, so that a slider can wait for it
FEW_JOBS = 5  # counting so few is quicker than asking whether all their orders are possible
JOBS_PER_STEP = 1000  # a set of jobs is a long integer, and this many bits cost about one step more

JobSet = int
"""A set of jobs as bits: job j is ``1 << j``."""


class TooMuchWork(Exception):
    """The budget is spent."""


@dataclass
class Budget:
    """The steps that counting may still take."""

    steps: int

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise TooMuchWork


def count_orders(line: KeyLine, steps: int) -> int | None:
    """The number of possible orders, or None if that takes more than about `steps` steps."""
    sizes, budget = np.diff(line.cuts), Budget(steps)
    blocks_with = Counter({2: int(np.sum(sizes == 2))})  # for each count of orders, the blocks that have it
    try:
        for k in np.flatnonzero(sizes > 2).tolist():
            if sizes[k] > budget.steps:
                return None
            block = line.take(line.first[line.cuts[k] : line.cuts[k + 1]])
            if len(block) > FEW_JOBS and block.all_orders:
                budget.spend(len(block))
                blocks_with[math.factorial(len(block))] += 1
            else:
                blocks_with[_count_block(block, budget)] += 1
    except TooMuchWork:
        return None
    return math.prod(orders**blocks for orders, blocks in blocks_with.items())


def _count_block(block: KeyLine, budget: Budget) -> int:
    """The number of orders of a block whose jobs are numbered by their highest positions.

    How an order can go on depends only on the jobs that are left and on the *floor*, the position of the
    last job placed. After round k, `beginnings` holds for each such state the number of ways to reach it
    with k jobs. No move passes the end of the most urgent job left, so every state can be completed.
    """
    twin_before, twin_orders = _twins(block)
    everyone: JobSet = (1 << len(block)) - 1
    beginnings = {(everyone, -math.inf): twin_orders}
    known_moves: dict[tuple[int, float], list[tuple[JobSet, JobSet, float]]] = {}
    cost_of_move = 1 + len(block) // JOBS_PER_STEP

    def moves_from(urgent: int, floor: float) -> list[tuple[JobSet, JobSet, float]]:
        """Each job that may come next if it is left: itself, itself with the twin before it, its position."""
        limit = block.slots[urgent][-1]
        near = (np.flatnonzero(block.left[urgent:] <= limit) + urgent).tolist()
        budget.spend(len(near))
        return [
            (1 << job, 1 << job | twin_before.get(job, 0), position)
            for job in near
            if (position := block.place(job, floor)) <= limit
        ]

    for _ in range(len(block)):
        longer: dict[tuple[JobSet, float], int] = defaultdict(int)
        for (left, floor), ways in beginnings.items():
            urgent = (left & -left).bit_length() - 1  # the lowest bit
            if (moves := known_moves.get((urgent, floor))) is None:
                moves = known_moves[urgent, floor] = moves_from(urgent, floor)
            for job, job_and_twin, position in moves:
                if left & job_and_twin == job:  # the job is left, and its twin has gone
                    longer[left ^ job, position] += ways
            budget.spend(len(moves) * cost_of_move)
        beginnings = longer
    return sum(beginnings.values())


def _twins(block: KeyLine) -> tuple[dict[int, JobSet], int]:
    """Twins are jobs with the same slots. They are counted in one order, and their others multiplied in.

    This gives the twin that goes just before each job, and the number of orders that each counted one
    stands for.
    """
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for job, slots in enumerate(block.slots):
        groups[slots].append(job)
    twin_before = {job: 1 << before for jobs in groups.values() for before, job in pairwise(jobs)}
    return twin_before, math.prod(math.factorial(len(jobs)) for jobs in groups.values())
