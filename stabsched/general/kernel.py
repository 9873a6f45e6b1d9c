"""The inner loops of the tree search, compiled by Numba.

Times are whole numbers held in floats, so sums are exact. They are rounded outwards if they have too many
digits, and `slack` covers weights that have too many: a loop here may miss a pruning, but never makes a
wrong one.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from ..model.exact import Array

compiled = njit(cache=True, nogil=True, fastmath={"reassoc", "nsz"})  # sums are exact in any order


@compiled
def lead(ours: Array, theirs: Array, low: Array, high: Array) -> float:
    """The most by which one form exceeds another in the box."""
    total = 0.0
    for node in range(len(low)):
        more = ours[node] - theirs[node]
        total += more * (high[node] if more > 0 else low[node])
    return total


@compiled
def leads(ours: Array, theirs: Array, low: Array, high: Array, slack: float) -> tuple[Array, Array]:
    """The rows of `ours` that can exceed each of `theirs`, and a table that holds their leads."""
    table, alive, count = np.empty((len(ours), len(theirs))), np.empty(len(ours), np.int64), 0
    for i in range(len(ours)):
        for j in range(len(theirs)):
            table[i, j] = lead(ours[i], theirs[j], low, high)
            if table[i, j] <= -slack:
                break
        else:
            alive[count] = i
            count += 1
    return alive[:count], table


@compiled
def dominated(kept: Array, starts: Array, bounds: Array, low: Array, high: Array, most: float) -> bool:
    """Whether some kept schedule has no form that exceeds all of `bounds` by more than `most`."""
    for k in range(len(starts) - 1):
        for v in range(starts[k], starts[k + 1]):
            for u in range(len(bounds)):
                if lead(kept[v], bounds[u], low, high) <= most:
                    break
            else:
                break
        else:
            return True
    return False


@compiled
def partners(
    ours: Array, rows: Array, theirs: Array, table: Array, picks: Array, ahead: Array, behind: Array,
    low: Array, high: Array, slack: float,
) -> list[tuple[float, int, int, int]]:  # fmt: skip
    """Pair each of these rows with the form of `theirs` that it can lead least, among those above it now.

    `ahead` and `behind` are the values now, and the last of `theirs` may always be chosen. Returns the lead,
    the row, its partner, and a pick that cannot be positive with their difference or −1. Rows that cannot
    lead are left out.
    """
    found = [(0.0, 0, 0, 0)][:0]
    for row in rows:
        partner, clash = len(theirs) - 1, -1
        least = lead(ours[row], theirs[partner], low, high)
        for other in range(len(theirs) - 1):
            if behind[other] > ahead[row] and table[row, other] < least:
                partner, least = other, table[row, other]
        if least <= -slack:
            continue
        for trial in range(5 * len(picks)):  # a few simple mixtures of the two
            pick, total = trial // 5, 0.0
            a, b = ((1, 1), (2, 1), (1, 2), (3, 1), (1, 3))[trial % 5]
            for node in range(len(low)):
                more = a * (ours[row, node] - theirs[partner, node]) + b * picks[pick, node]
                total += more * (high[node] if more > 0 else low[node])
            if total <= -slack:
                clash = pick
                break
        found.append((least, row, partner, clash))
    return found


@compiled
def trees(order: Array, arcs: Array, sinks: Array, low: Array, high: Array, most: int) -> tuple[Array, Array]:
    """Paths, as rows of bits, and each way to choose undominated ones to the sinks that form a tree.

    No choices come back if there are more than `most`. `arcs` are grouped by head, in the order of `order`.
    """
    size, room = len(order), min(most, 4_000_000 // len(order)) + len(order)
    holds = np.empty((room, size), np.int16)
    last, prefix = np.empty(room, np.int64), np.empty(room, np.int64)
    first, stop = np.zeros(size, np.int64), np.zeros(size, np.int64)
    nothing = holds[:0], np.empty((0, len(sinks)), np.int64)
    count = arc = work = 0
    for node in order:
        first[node] = count
        while arc < len(arcs) and arcs[arc, 1] == node:
            for path in range(first[arcs[arc, 0]], stop[arcs[arc, 0]]):
                if count + 1 >= room or work > 2e8:
                    return nothing
                new = count
                for i in range(size):
                    holds[new, i] = holds[path, i]
                holds[new, node] = 1
                if arcs[arc, 2] >= 0:
                    holds[new, arcs[arc, 2]] += 1
                other, useful = first[node], True
                while useful and other < count:  # survey Lemma 5, both ways round
                    ahead = behind = 0.0
                    for i in range(size):
                        more = holds[new, i] - holds[other, i]
                        ahead += more * (high[i] if more > 0 else low[i])
                        behind -= more * (low[i] if more > 0 else high[i])
                    work += size
                    useful = ahead > 0
                    if useful and behind <= 0:
                        count -= 1
                        prefix[other] = prefix[count]
                        for i in range(size):
                            holds[other, i] = holds[count, i]
                    else:
                        other += 1
                if useful:
                    prefix[count] = path
                    for i in range(size):
                        holds[count, i] = holds[new, i]
                    count += 1
            arc += 1
        if count == first[node]:
            if count == room:
                return nothing
            prefix[count] = -1
            for i in range(size):
                holds[count, i] = i == node
            count += 1
        stop[node] = count
        for path in range(first[node], count):
            last[path] = node

    # Depth first over the sinks. `chosen` is each node's path, and `owner` the depth that chose it.
    found = np.empty((min(most, 4_000_000 // size), len(sinks)), np.int64)
    chosen, owner = np.full(size, -1), np.full(size, -1)
    tried = np.zeros(len(sinks) + 1, np.int64)
    count = depth = 0
    while depth >= 0:
        work += size
        if count == len(found) or work > 4e8:
            return nothing
        for i in range(size):
            if owner[i] >= depth:
                chosen[i] = owner[i] = -1
        if depth == len(sinks):
            for i in range(len(sinks)):
                found[count, i] = chosen[sinks[i]]
            count += 1
            depth -= 1
            continue
        path = first[sinks[depth]] + tried[depth]
        tried[depth] += 1
        if path == stop[sinks[depth]]:
            depth -= 1
            continue
        while path >= 0 and chosen[last[path]] < 0:
            chosen[last[path]], owner[last[path]] = path, depth
            path = prefix[path]
        if path < 0 or chosen[last[path]] == path:
            depth += 1
            tried[depth] = 0
    return holds, found[:count]


@compiled
def _setup(setups: Array, tail: int, head: int, times: Array) -> float:
    if max(tail, head) < len(setups) and setups[tail, head] >= 0:
        return times[setups[tail, head]]
    return 0.0


@compiled
def _spread(form: Array, order: Array, parent: Array, setups: Array) -> None:
    """Carry the weights in `form` back along the longest paths."""
    for i in range(len(order) - 1, -1, -1):
        if parent[order[i]] >= 0:
            tail, head = parent[order[i]], order[i]
            form[tail] += form[head]
            if max(tail, head) < len(setups) and setups[tail, head] >= 0:
                form[setups[tail, head]] += form[head]


@compiled
def _queue_bound(
    queue: Array, final: Array, sink: Array, setups: Array, weights: Array, order: Array, parent: Array,
    probe: Array, low: Array, high: Array, form: Array,
) -> float:  # fmt: skip
    """A lower bound on flow time from operations of different jobs that share a machine.

    Fills `form` and returns a constant to add to it. The queue starts no earlier than the shortest of its
    longest paths; of each pair, one waits for the other; and then each job has the rest of its route.
    """
    for node in range(len(form)):
        form[node] = 0.0
    total = 0.0
    for op in queue:
        total += weights[sink[op]]
        node = parent[op]
        while node >= 0:
            form[node] += 1
            node = parent[node]
    shared, head = -1, np.inf
    for op in queue:
        node, length = parent[op], 0.0
        while node >= 0 and form[node] < len(queue):
            length += low[node]
            node = parent[node]
        shared, head = node, min(head, length)
    for node in range(len(form)):
        form[node] = weights[node]
    for op in queue:
        form[sink[op]] = 0.0
    if shared >= 0:
        form[shared] += total
    _spread(form, order, parent, setups)
    constant = total * head
    for i in range(len(queue)):
        for node in range(queue[i], final[queue[i]] + 1):
            form[node] += weights[sink[node]]
        for j in range(i):
            a, b = queue[i], queue[j]
            if weights[sink[b]] * probe[a] > weights[sink[a]] * probe[b]:
                a, b = b, a
            form[a] += weights[sink[b]]
            constant -= max(0.0, weights[sink[b]] * high[a] - weights[sink[a]] * low[b])
    return constant


@compiled
def expand(
    path: Array, fixed: Array, machines: Array, final: Array, sink: Array, setups: Array,
    weights: Array, summed: bool,
    probe: Array, low: Array, high: Array, kept: Array, starts: Array, best: float, slack: float,
    budget: int, pair: Array,
) -> tuple[list[tuple[float, Array]], Array, bool]:  # fmt: skip
    """Search depth first, branching on operations that overlap in the scenario `probe`.

    A row of `path` is an arc, and 1 if its reverse is still to be tried. `pair`, unless negative, overlaps in
    the exact scenario that `probe` rounds, and forces a branch. `best` is the value of the best kept
    schedule at `probe`. Returns the nodes that cheap tests cannot
    settle, each with its value at `probe`; the path to resume from; and whether anything is left of it.
    """
    size, depth = len(probe), len(path)
    stack = np.empty((depth + budget + 1, 3), np.int32)
    for i in range(depth):
        stack[i, 0], stack[i, 1], stack[i, 2] = path[i, 0], path[i, 1], path[i, 2]
    top, waiting = np.empty(size, np.int64), np.empty(size, np.int64)
    link, target = np.empty(len(fixed) + len(stack), np.int64), np.empty(len(fixed) + len(stack), np.int64)
    order, parent, queue = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int64)
    start, tail, form = np.empty(size), np.empty(size), np.empty((1, size))
    unsettled = [(0.0, stack[:0].copy())][:0]

    for _ in range(budget):
        for node in range(size):
            top[node], waiting[node], parent[node], start[node], tail[node] = -1, 0, -1, 0.0, 0.0
        for arc in range(len(fixed) + depth):
            row = fixed[arc] if arc < len(fixed) else stack[arc - len(fixed)]
            link[arc], top[row[0]], target[arc] = top[row[0]], arc, row[1]
            waiting[row[1]] += 1
        count = 0
        for node in range(size):
            if waiting[node] == 0:
                order[count] = node
                count += 1
        for i in range(size):
            if i == count:
                break
            node = order[i]
            arc = top[node]
            while arc >= 0:
                head = target[arc]
                end = start[node] + probe[node] + _setup(setups, node, head, probe)
                if parent[head] < 0 or end > start[head]:
                    start[head], parent[head] = end, node
                waiting[head] -= 1
                if waiting[head] == 0:
                    order[count] = head
                    count += 1
                arc = link[arc]
        value = 0.0
        for node in range(size):
            form[0, node] = weights[node]
            value += weights[node] * (start[node] + probe[node])
        circuit = count < size
        if not circuit:
            _spread(form[0], order, parent, setups)
        forced = pair[0] >= 0
        pruned = circuit or (
            not forced and value + slack >= best and dominated(kept, starts, form, low, high, -slack)
        )

        a, b, urgency = pair[0], pair[1], -np.inf
        pair[0] = -1
        if not pruned and not summed:
            for i in range(size - 1, -1, -1):
                arc = top[order[i]]
                while arc >= 0:
                    tail[order[i]] = max(tail[order[i]], tail[target[arc]] + probe[target[arc]])
                    arc = link[arc]
        for m in range(0 if pruned else len(machines)):
            ops, earliest = machines[m], np.inf
            for i in range(1, ops[0] + 1):
                for j in range(1, i):
                    x, y = ops[j], ops[i]
                    one = start[x] + probe[x] + _setup(setups, x, y, probe) - start[y]
                    two = start[y] + probe[y] + _setup(setups, y, x, probe) - start[x]
                    if one > 0 and two > 0:
                        earliest = min(earliest, start[x], start[y])
                        if summed:  # the earliest overlap, so that the queue bound has firm starts
                            one, two = one * weights[sink[y]], two * weights[sink[x]]
                            score = -min(start[x] + probe[x], start[y] + probe[y]) + min(one, two) * 1e-6
                        else:  # the overlap whose worse side is most likely to be pruned at once
                            one, two = start[x] + tail[y], start[y] + tail[x]
                            score = max(one, two) + probe[x] + probe[y]
                        if score > urgency:
                            a, b, urgency = (x, y, score) if one <= two else (y, x, score)
            if summed and not forced and earliest < np.inf:
                count = 0
                for i in range(1, ops[0] + 1):
                    op = ops[i]
                    if start[op] >= earliest and (sink[op] == final[op] or parent[sink[op]] == final[op]):
                        if count and final[queue[count - 1]] == final[ops[i]]:
                            count -= 1
                        queue[count] = ops[i]
                        count += 1
                if count > 2:
                    extra = _queue_bound(
                        queue[:count], final, sink, setups, weights, order, parent, probe, low, high, form[0]
                    )
                    bound = extra
                    for node in range(size):
                        bound += form[0, node] * probe[node]
                    if bound + slack >= best and dominated(kept, starts, form, low, high, extra - slack):
                        pruned = True
                        break

        # For a maximum most overlaps are harmless, so branching pays only while the probe is a witness.
        if not pruned and a >= 0 and (forced or summed or value < best):
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = a, b, 1
            depth += 1
            continue
        if not pruned:
            unsettled.append((value, stack[:depth].copy()))
        while depth and not stack[depth - 1, 2]:
            depth -= 1
        if not depth:
            return unsettled, stack[:0].copy(), False
        stack[depth - 1, 0], stack[depth - 1, 1], stack[depth - 1, 2] = (
            stack[depth - 1, 1],
            stack[depth - 1, 0],
            0,
        )
        if len(unsettled) >= 200 or (not pruned and value < best):
            break
    return unsettled, stack[:depth].copy(), True
