"""One machine by brute force. A job is (lower, upper, weight), and an order is a tuple of positions."""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, permutations, product


def flow(jobs, order, p):
    now = total = 0
    for j in order:
        now += p[j]
        total += jobs[j][2] * now
    return total


def orders(jobs):
    return list(permutations(range(len(jobs))))


def optimum(jobs, p):
    return min(flow(jobs, order, p) for order in orders(jobs))


def corners(jobs):
    return product(*({a, b} for a, b, _ in jobs))


@lru_cache
def critical_times(jobs, j):
    """The times of job j at which its ratio meets a bound of some job's ratio."""
    a, b, w = jobs[j]
    return sorted({t for *ends, v in jobs for end in ends if a <= (t := Fraction(end * w, v)) <= b})


def may_precede(jobs, i, time_i, j, time_j):
    """Whether i then j is no worse than j then i: what each would cost the other by going first."""
    return jobs[j][2] * time_i <= jobs[i][2] * time_j


def optimal_somewhere(jobs, order):
    times = critical_times(jobs, order[0])
    for i, j in pairwise(order):
        times = [t for t in critical_times(jobs, j) if any(may_precede(jobs, i, s, j, t) for s in times)]
    return bool(times)


def place_range(jobs, j, earlier):
    """The times at which j is right to follow exactly the jobs `earlier`, whatever the others take."""
    safe = [
        t
        for t in critical_times(jobs, j)
        if all(
            may_precede(jobs, i, s, j, t) if i in earlier else may_precede(jobs, j, t, i, s)
            for i in range(len(jobs))
            if i != j
            for s in jobs[i][:2]
        )
    ]
    return (safe[0], safe[-1]) if safe else None


def box(jobs, order):
    """Each job's range, or None if the order is optimal nowhere."""
    if optimal_somewhere(jobs, order):
        return {j: place_range(jobs, j, order[:k]) for k, j in enumerate(order)}
    return None


def measures(jobs, ranges):
    """Dimension, points, volume and relative volume."""
    held = [(span[1] - span[0], jobs[j][1] - jobs[j][0]) for j, span in ranges.items() if span]
    return (
        len(held),
        sum(length == 0 < whole for length, whole in held),
        math.prod(length for length, _ in held if length),
        math.prod(Fraction(length, whole) for length, whole in held if length),
    )


def largest(jobs):
    """The best (dimension, −points, relative volume) over all orders that are optimal somewhere."""
    known, sizes = {}, []
    for order in orders(jobs):
        keys = [(j, frozenset(order[:k])) for k, j in enumerate(order)]
        known.update({key: place_range(jobs, *key) for key in keys if key not in known})
        dimension, points, _, share = measures(jobs, {key[0]: known[key] for key in keys})
        sizes.append(((dimension, -points, share), order))
    return next(size for size, order in sorted(sizes, reverse=True) if optimal_somewhere(jobs, order))


def needed_orders(jobs):
    """The optimal orders of scenarios in which only fixed jobs tie, those going by number."""
    marks = sorted({Fraction(end, w) for *ends, w in jobs for end in ends})
    steps = len(jobs) + 1
    inner = [s + (t - s) * k / steps for s, t in pairwise(marks) for k in range(1, steps)]
    keys = [
        [(x, 0) for x in inner if a < x * w < b] if a < b else [(Fraction(a, w), j)]
        for j, (a, b, w) in enumerate(jobs)
    ]

    def extend(order, last):
        if len(order) == len(jobs):
            yield order
        for j in set(range(len(jobs))) - set(order):
            if (key := next((key for key in keys[j] if key > last), None)) is not None:
                yield from extend((*order, j), key)

    return set(extend((), (-1, 0)))


def lead(jobs, order, rival):
    """The linear form of the order's flow time less the rival's."""
    units = [[int(i == j) for i in range(len(jobs))] for j in range(len(jobs))]
    return [flow(jobs, order, unit) - flow(jobs, rival, unit) for unit in units]


def radius(jobs, order, p, within_bounds):
    """The least distance past which some rival is strictly better."""
    best = math.inf
    for rival in orders(jobs):
        form = lead(jobs, order, rival)
        limits = [job[:2] if within_bounds else (0, math.inf) for job in jobs]
        moves = [(abs(c), b - t if c > 0 else t - a) for c, t, (a, b) in zip(form, p, limits) if c]
        behind, at = -sum(c * t for c, t in zip(form, p)), 0
        for stop in sorted({room for _, room in moves}):
            speed = sum(c for c, room in moves if room >= stop)
            if speed * (stop - at) > behind:
                best = min(best, at + Fraction(behind, speed))
                break
            behind, at = behind - speed * (stop - at), stop
    return best


def regret(jobs, order):
    """The largest lead of any rival; a linear form is largest at a corner."""
    return max(
        sum(c * (b if c > 0 else a) for c, (a, b, _) in zip(lead(jobs, order, rival), jobs))
        for rival in orders(jobs)
    )


def regret_by_corners(jobs, order):
    """The same for more jobs, trusting Smith's rule at each corner."""
    return max(
        flow(jobs, order, p) - flow(jobs, sorted(order, key=lambda j: Fraction(p[j], jobs[j][2])), p)
        for p in corners(jobs)
    )
