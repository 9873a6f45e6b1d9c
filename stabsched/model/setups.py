"""Set-up times: fixed lengths on the arcs between the operations of one machine (survey section 3.1).

An operation starts no sooner than the set-up after *every* earlier operation on its machine, and the start of
the day counts as one of them. That is the usual set-up between neighbours whenever no detour through a third
job is quicker. A machine may be set up before its next job arrives.
"""

from __future__ import annotations

import sys
import warnings
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from .errors import InputError
from .exact import Exact, exact
from .inputs import SetupsLike
from .vectors import Numbers, common
from .words import show, some

if TYPE_CHECKING:
    from .instance import Instance

START = -1  # stands for the start of the day, in place of a job or an operation
Setup = tuple[int, int, int, Exact]  # the positions of a machine and of the jobs before and after; the time


class DetourWarning(UserWarning):
    """A set-up takes longer than running a third job in between, so the model's assumption matters."""


def checked_setups(shop: Instance, given: SetupsLike | None) -> tuple[Setup, ...]:
    """The user's set-ups by position, sorted and without zeros, or an error that names the faulty one."""
    layout = 'Give set-ups as {machine: {(before, after): time}}, such as {"M1": {("J1", "J2"): 9}}.'
    if given is None:
        return ()
    if not isinstance(given, Mapping) or not all(isinstance(pairs, Mapping) for pairs in given.values()):
        raise InputError(layout)
    found: dict[tuple[int, int, int], Exact] = {}
    for machine, pairs in given.items():
        position = shop.machine_position(machine)
        for pair, value in pairs.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(f"The set-ups of {machine} have the key {pair!r}. {layout}")
            before, after = pair
            what = f"The set-up on {machine} from {'the start' if before is None else before} to {after}"
            try:
                key = position, START if before is None else shop.position(before), shop.position(after)
            except InputError as error:
                raise InputError(f"{what}: {error}") from None
            time = exact(value, what)
            if time < 0:
                raise InputError(f"{what} is {show(time)}. It must not be negative.")
            if found.setdefault(key, time) != time:
                raise InputError(f"{what} is given twice: {some([show(found[key]), show(time)])}. Keep one.")
    return tuple((*key, time) for key, time in sorted(found.items()) if time)


def setup_times(shop: Instance) -> Numbers:
    """The times of `Instance.setup_list`."""
    return Numbers.of([time for *_, time in shop.setup_list])


def between_operations(shop: Instance) -> dict[tuple[int, int], Exact]:
    """What `Instance.setup_between` holds."""
    if not shop.setup_list:
        return {}
    visits: dict[tuple[int, int], list[int]] = defaultdict(list)
    for op, machine_and_job in enumerate(zip(shop.machine_of.tolist(), shop.job_of.tolist())):
        visits[machine_and_job].append(op)
    return {
        (tail, head): time
        for machine, before, after, time in shop.setup_list
        for tail in ([START] if before == START else visits[machine, before])
        for head in visits[machine, after]
        if before != after or tail < head
    }


def warn_of_detours(shop: Instance, made_from: Instance | None = None) -> Instance:
    """Warn once if a machine can get from one job to another sooner by running a third between them.

    A shop that is `made_from` another by changing its bounds warns only if that one did not. Returns `shop`.
    """
    if (detour := _detour(shop)) and (made_from is None or not _detour(made_from)):
        first, third, last = detour
        names = ["the start" if op == START else shop.job(shop.job_of[op]) for op in (first, third, last)]
        setup = shop.setup_between
        around = setup.get((first, third), 0) + shop.lower[third] + setup.get((third, last), 0)
        warnings.warn(
            f"On {shop.machines[shop.machine_of[last]]}, the set-up from {names[0]} to {names[2]} takes "
            f"{shop.amount(setup[first, last])}, but a detour through {names[1]} can take "
            f"{shop.amount(around)}. We assume that {names[2]} waits for the whole set-up after {names[0]}, "
            "even where other jobs run in between.",
            DetourWarning,
            stacklevel=_calls_inside(),
        )
    return shop


def _calls_inside() -> int:
    """The `stacklevel` at which a warning from the caller points at the user's own line."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("stabsched."):
        level, frame = level + 1, frame.f_back
    return level


def _detour(shop: Instance) -> tuple[int, int, int] | None:
    """Three operations of one machine, where the way through the second beats the direct set-up."""
    setup = shop.setup_between
    if not setup:
        return None
    (lengths, lower), _ = common(Numbers.of(list(setup.values())), shop.lower)
    kind = np.int64 if lengths.max() + lower.max() < 2**61 else object
    tails, heads = np.array(list(setup)).T
    for machine in np.unique(shop.machine_of[heads]):
        ops, here = np.flatnonzero(shop.machine_of == machine), shop.machine_of[heads] == machine
        # Of the operations without any set-up, only the shortest can make the best detour.
        involved = np.isin(ops, [tails[here], heads[here]])
        plain = ops[~involved][np.argsort(lower[ops[~involved]])[:1]]
        nodes = np.sort(np.concatenate([[START], ops[involved], plain]))
        table = np.zeros((len(nodes), len(nodes)), dtype=kind)
        table[np.searchsorted(nodes, tails[here]), np.searchsorted(nodes, heads[here])] = lengths[here]
        job = np.where(nodes == START, START, shop.job_of[nodes])
        may_follow = (job[:, None] != job) | (nodes[:, None] < nodes)
        for via in range(1, len(nodes)):
            if lower[nodes[via]] < table.max():
                quicker = table[:, via, None] + lower[nodes[via]] + table[via] < table
                pairs = np.argwhere(quicker & may_follow[:, via, None] & may_follow[via])
                if len(pairs):
                    return int(nodes[pairs[0, 0]]), int(nodes[via]), int(nodes[pairs[0, 1]])
    return None
