"""How one schedule differs from another: the operations that changed places, and the same in plain words.

On each machine, the most operations that two schedules run in the same order are taken to stand still (a
longest increasing subsequence), and the others to move past them. So a job that jumps a queue of ten is one
change, not ten.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from .instance import Instance
from .schedule import Schedule
from .words import counted


def changed_places(ours: Schedule, other: Schedule) -> tuple[int, ...]:
    """The operations that changed places between two schedules of a shop, as rows of its table.

    They are those that some shortest account of the difference moves. Both of two neighbours that swap are
    named, but a job that passes several others is named alone. The two arguments may be given either way.

    Examples
    --------
    >>> shop = ss.Instance.single_machine([4, 6, 5])
    >>> ours = shop.schedule(["J1", "J2", "J3"])
    >>> changed_places(ours, shop.schedule(["J2", "J1", "J3"]))
    (0, 1)
    >>> changed_places(ours, shop.schedule(["J3", "J1", "J2"]))
    (2,)
    """
    changed = []
    for queue, places in _queues(ours, other):
        ranks = _ranks_in_longest_rises(places)
        sharing = Counter(ranks)
        changed += [op for op, rank in zip(queue, ranks) if rank is None or sharing[rank] > 1]
    return tuple(sorted(changed))


def changes(ours: Schedule, other: Schedule) -> list[str]:
    """What `other` does differently, as a phrase for each job that moves. It is empty if they are the same.

    Examples
    --------
    >>> shop = ss.Instance.flow_shop([[3, 4], [5, 2], [1, 1]], machines=["Saw", "Drill"])
    >>> other = shop.schedule({"Saw": ["J2", "J1", "J3"], "Drill": ["J2", "J3", "J1"]})
    >>> changes(shop.schedule(["J1", "J2", "J3"]), other)
    ['J2 before J1 on Saw', 'J1 after J3 on Drill']
    """
    shop = ours.instance
    machines_of: dict[str, list[str]] = defaultdict(list)
    for machine, (queue, places) in zip(shop.machines, _queues(ours, other)):
        names = _names(shop, queue)
        for mover, side, passed in _moves(places):
            machines_of[f"{names[mover]} {side} {names[passed]}"].append(machine)
    return [move + _where(shop, machines) for move, machines in machines_of.items()]


def difference(ours: Schedule, other: Schedule, most: int = 3) -> str:
    """The first `most` of the `changes` as one phrase, which can follow "It runs".

    Examples
    --------
    >>> shop = ss.Instance.flow_shop([[3, 4], [5, 2], [1, 1]])
    >>> difference(shop.schedule(["J1", "J2", "J3"]), shop.schedule(["J3", "J1", "J2"]))
    'J3 before J1 on both machines'
    """
    phrases = changes(ours, other)
    if len(phrases) > most:
        phrases[most:] = [f"and {counted(len(phrases) - most, 'more change')}"]
    return "; ".join(phrases) or "the same order of work"


def _queues(ours: Schedule, other: Schedule) -> Iterator[tuple[list[int], list[int]]]:
    """For each machine, the operations in the order of `other`, and the place of each in `ours`."""
    turn = np.argsort(ours.dispatch)
    for queue in other.on(ours.instance).queues:
        yield queue.tolist(), turn[queue].tolist()


def _rise_lengths(values: Sequence[int]) -> list[int]:
    """For each value, the length of the longest increasing subsequence that ends with it."""
    lowest_ends: list[int] = []  # entry k is the lowest value that ends a subsequence of length k + 1
    lengths = []
    for value in values:
        k = bisect_left(lowest_ends, value)
        lowest_ends[k : k + 1] = [value]
        lengths.append(k + 1)
    return lengths


def _ranks_in_longest_rises(values: Sequence[int]) -> list[int | None]:
    """Each value's position, from 1, in the longest increasing subsequences that hold it; None if none do."""
    ending = _rise_lengths(values)
    starting = _rise_lengths([-value for value in reversed(values)])[::-1]
    longest = max(ending)
    return [up_to if up_to + onward - 1 == longest else None for up_to, onward in zip(ending, starting)]


def _moves(places: Sequence[int]) -> Iterator[tuple[int, str, int]]:
    """The fewest moves that give this order: who moves, "before" or "after", and the last that it passes.

    That is its new neighbour if it has passed that one, so that two jobs that move to one place are in order.
    """
    lengths = _rise_lengths(places)
    still: list[int] = []  # from the back, so that of two neighbours that swap, the first has moved forward
    wanted = max(lengths)
    for k in reversed(range(len(places))):
        if lengths[k] == wanted:
            still.append(k)
            wanted -= 1
    still.reverse()
    for k in sorted(set(range(len(places))).difference(still)):
        following = bisect_left(still, k)
        if following < len(still) and places[still[following]] < places[k]:
            yield k, "before", k + 1 if places[k + 1] < places[k] else still[following]
        else:
            yield k, "after", k - 1 if places[k - 1] > places[k] else still[following - 1]


def _names(shop: Instance, queue: list[int]) -> list[str]:
    """The jobs of a machine's operations, with the step where a job comes more than once."""
    steps = [shop.step(op) for op in queue]
    visits = Counter(job for job, _ in steps)
    return [job if visits[job] == 1 else f"{job} (step {step})" for job, step in steps]


def _where(shop: Instance, machines: list[str]) -> str:
    if len(shop.machines) == 1:
        return ""
    if len(machines) == len(shop.machines):
        return " on both machines" if len(machines) == 2 else " on every machine"
    *others, last = machines
    return f" on {', '.join(others)} and {last}" if others else f" on {last}"
