"""Brute force for the general shop, from the definitions: every schedule, every path, and linear programs.

A shop is read through its plain fields only. A schedule is a tuple of each machine's operations, in order.
"""

import math
from fractions import Fraction
from itertools import pairwise, permutations, product

import numpy as np
from scipy.optimize import linprog

TOLERANCE = 1e-7


def queues(schedule):
    return tuple(tuple(queue.tolist()) for queue in schedule.queues)


def paths(shop, plan):
    """For each job, all paths from a job's first operation to its end; None if the plan has a circuit."""
    first = shop.first.tolist()
    arcs = {(op - 1, op) for op in range(first[-1]) if op not in first}
    arcs |= set(shop.arcs) | {arc for queue in plan for arc in pairwise(queue)}
    found = []
    for end in first[1:]:
        grown = [(end - 1,)]
        for path in grown:
            for tail, head in arcs:
                if head == path[0]:
                    if tail in path:
                        return None
                    grown.append((tail, *path))
        found.append([path for path in grown if path[0] in first])
    return found


def plans(shop):
    machines = [np.flatnonzero(shop.machine_of == m).tolist() for m in range(len(shop.machines))]
    return [plan for plan in product(*map(permutations, machines)) if paths(shop, plan)]


def terms(shop, plan, objective):
    """The objective as a sum of weight × (largest row · (times, 1)), in (weight, rows) pairs."""
    first, jobs = shop.first.tolist(), []
    for j, job in enumerate(paths(shop, plan)):
        due = shop.due[j] if objective in ("max_lateness", "tardiness") else 0
        jobs.append(
            [
                [int(op in path) for op in range(first[-1])] + [shop.release[first.index(path[0])] - due]
                for path in job
            ]
        )
    if objective == "tardiness":
        jobs = [[*job, [0] * (first[-1] + 1)] for job in jobs]
    if objective in ("flow_time", "tardiness"):
        return list(zip(shop.weights, jobs))
    return [(1, [row for job in jobs for row in job])]


def forms(shop, plan, objective):
    """Every linear form of which the objective is the largest, as rows."""
    weights, rows = zip(*terms(shop, plan, objective))
    sums = {tuple(np.dot(weights, np.array(choice, dtype=object))) for choice in product(*rows)}
    return np.array(sorted(sums), dtype=object)


def value(shop, plan, objective, p):
    return sum(
        w * max(sum(n * t for n, t in zip(row, [*p, 1])) for row in rows)
        for w, rows in terms(shop, plan, objective)
    )


def always_optimal(shop):
    """Whether some plan has the least makespan for all times.

    Times of 0 and 1 are enough: if no path of a rival holds one of ours, give ours 1s and the rest 0s.
    """
    days = np.array([[*day, 1] for day in product([0, 1], repeat=shop.first[-1])])
    makespans = np.array(
        [(days @ forms(shop, plan, "makespan").astype(int).T).max(axis=1) for plan in plans(shop)]
    )
    return bool((makespans == makespans.min(axis=0)).all(axis=1).any())


def _margin(rows, lower, upper):
    """The largest t such that some scenario has every row · (times, 1) ≥ t, capped at 1."""
    rows = np.array(rows, dtype=float)
    left = np.column_stack([-rows[:, :-1], np.ones(len(rows))])
    found = linprog([0] * len(lower) + [-1], left, rows[:, -1], bounds=[*zip(lower, upper), (None, 1)])
    return -found.fun, found.x[:-1]


def radius(shop, plan, objective, p, lower, upper, rivals=None):
    """The distance from `p` to the nearest scenario in the box in which a rival is strictly better."""
    size, best = len(p), math.inf
    near = np.block([[np.eye(size), -np.ones((size, 1))], [-np.eye(size), -np.ones((size, 1))]])
    centre, ours = np.array(list(p), dtype=float), forms(shop, plan, objective)
    for rival in set(plans(shop) if rivals is None else rivals) - {plan}:
        theirs = forms(shop, rival, objective)
        for rows in ((v - theirs).astype(float) for v in ours):
            if (rows > 0).any(axis=1).all() and _margin(rows, lower, upper)[0] > TOLERANCE:
                left = np.vstack([np.column_stack([-rows[:, :-1], np.zeros(len(rows))]), near])
                right = np.concatenate([rows[:, -1], centre, -centre])
                found = linprog([0] * size + [1], left, right, bounds=[*zip(lower, upper), (0, None)])
                best = min(best, found.fun)
    return best if best == math.inf else Fraction(best).limit_denominator(10_000)


def witness(shop, plan, others, objective):
    """A scenario within the bounds in which `plan` is strictly better than all `others`, or None."""
    lower, upper = np.array(shop.lower), np.array(shop.upper)
    ours, theirs = (
        forms(shop, plan, objective).astype(float),
        [forms(shop, other, objective).astype(float) for other in others],
    )

    def search(rows, times):
        point = np.append(times, 1)
        level = [rival for rival in theirs if (rival @ point).max() <= (ours @ point).max() + TOLERANCE / 2]
        if not level:
            return times
        for more in (v - ours for v in level[0]):
            reach = np.maximum(more[:, :-1] * lower, more[:, :-1] * upper).sum(axis=1) + more[:, -1]
            if reach.min() > TOLERANCE:
                margin, best = _margin([*rows, *more], lower, upper)
                if margin > TOLERANCE and (found := search([*rows, *more], best)) is not None:
                    return found
        return None

    return search([], lower)


def covers(shop, kept, objective):
    """Whether one of `kept` is optimal in every scenario."""
    return all(witness(shop, plan, kept, objective) is None for plan in plans(shop) if plan not in kept)


def minimal(shop, kept, objective):
    return all(witness(shop, plan, set(kept) - {plan}, objective) is not None for plan in kept)
