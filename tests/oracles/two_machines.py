"""Two machines by brute force, from the definitions.

A flow-shop job is (a1, b1, a2, b2). A shop is a list of routes, each a list of machines, with flat lists of
times. A plan is a pair of job lists, one for each machine.
"""

from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np


def is_johnson(order, times):
    """Inequality (5.1) for all pairs. `times` holds a pair for each job."""
    return all(
        min(times[u][0], times[v][1]) <= min(times[v][0], times[u][1]) for u, v in combinations(order, 2)
    )


def may_precede(v, w):
    """Condition (5.8) or (5.9)."""
    return v[1] <= min(v[2], w[0]) or w[3] <= min(w[0], v[2])


def theorem_12(jobs):
    equal = [j for j in jobs if j[1] <= j[2] and j[3] <= j[0]]
    early = [j for j in jobs if j[1] <= j[2] and j[3] > j[0]]
    late = [j for j in jobs if j[1] > j[2] and j[3] <= j[0]]
    either = [j for j in jobs if j[1] > j[2] and j[3] > j[0]]
    return (
        all(u[1] <= v[0] or v[1] <= u[0] for u, v in combinations(early, 2))
        and all(u[3] <= v[2] or v[3] <= u[2] for u, v in combinations(late, 2))
        and len(either) <= 1
        and all(
            all(j[0] >= u[1] for u in early)
            and all(j[2] >= u[3] for u in late)
            and all(max(j[0], j[2]) >= u[0] for u in equal)
            for j in either
        )
    )


def makespans(routes, plan, scenarios):
    """The plan's makespan in each row of `scenarios`, or None if it deadlocks."""
    first = np.cumsum([0, *map(len, routes)])
    queues, step = [list(queue) for queue in plan], [0] * len(routes)
    free, ready = [0, 0], [0] * len(routes)
    while any(queues):
        able = [m for m in (0, 1) if queues[m] and routes[queues[m][0]][step[queues[m][0]]] == m]
        if not able:
            return None
        job = queues[able[0]].pop(0)
        end = np.maximum(free[able[0]], ready[job]) + scenarios[:, first[job] + step[job]]
        free[able[0]] = ready[job] = end
        step[job] += 1
    return np.maximum(*free)


def optima(routes, scenarios):
    """The least makespan in each row of `scenarios`, over every pair of orders."""
    visitors = [[job for job, route in enumerate(routes) if m in route] for m in (0, 1)]
    values = (makespans(routes, plan, scenarios) for plan in product(*map(permutations, visitors)))
    return np.min([value for value in values if value is not None], axis=0)


def corners(lower, upper):
    return np.array(list(product(*({a, b} for a, b in zip(lower, upper)))))


def max_regret(routes, plan, lower, upper):
    """A makespan is a maximum of sums of times, so the regret is largest at a corner."""
    scenarios = corners(lower, upper)
    return (makespans(routes, plan, scenarios) - optima(routes, scenarios)).max()


def flow_makespan(order, times):
    one = two = 0
    for job in order:
        one += times[job][0]
        two = max(one, two) + times[job][1]
    return two


def flow_optimum(times):
    jobs = range(len(times))
    early = sorted((j for j in jobs if times[j][0] < times[j][1]), key=lambda j: times[j][0])
    late = sorted((j for j in jobs if times[j][0] >= times[j][1]), key=lambda j: -times[j][1])
    return flow_makespan(early + late, times)


def flow_regret(order, jobs):
    """The largest regret over one scenario for each position: for shops too large for `max_regret`."""
    regrets = []
    for k in range(len(order)):
        times = [(jobs[j][1 if i <= k else 0], jobs[j][3 if i >= k else 2]) for i, j in enumerate(order)]
        regrets.append(flow_makespan(range(len(order)), times) - flow_optimum(times))
    return max(regrets)


def draw(rng, lower, upper):
    """A scenario with many times on their bounds and many ties."""
    return [
        a + Fraction(rng.randint(0, 4 * (b - a)), 4) if rng.random() < 0.6 else rng.choice([a, b])
        for a, b in zip(lower, upper)
    ]
