"""Small shops full of ties, zeros and fixed times."""

import random

import stabsched as ss


def bounds(rng, top=6):
    low = rng.randint(0, top)
    return low, low + rng.choice([0, 0, 1, 2, rng.randint(0, top)])


def flow_jobs(seed, most=5):
    rng = random.Random(seed)
    top = rng.choice([2, 4, 9])
    return [(*bounds(rng, top), *bounds(rng, top)) for _ in range(rng.randint(1, most))]


def flow_shop(jobs):
    return ss.Instance.flow_shop([job[::2] for job in jobs], [job[1::2] for job in jobs])


def job_shop(seed, most=4):
    """Routes, and a shop with them. Every other one is a flow shop."""
    rng = random.Random(seed)
    kinds = [[0, 1], [0, 1], [1, 0], [1, 0], [0], [1]] if seed % 2 else [[0, 1]]
    routes = [[0, 1], *(rng.choice(kinds) for _ in range(rng.randint(1, most - 1)))]
    rng.shuffle(routes)
    top = rng.choice([2, 5, 12])
    rows = [[bounds(rng, top) for _ in route] for route in routes]
    lower, upper = ([[pair[side] for pair in row] for row in rows] for side in (0, 1))
    return routes, ss.Instance.job_shop([[f"M{m + 1}" for m in route] for route in routes], lower, upper)


def numbers(labels):
    return tuple(int(label[1:]) - 1 for label in labels)


def plan_of(schedule):
    return [numbers(schedule.sequences[machine]) for machine in ("M1", "M2")]


def pairs(p):
    times = list(p)
    return list(zip(times[::2], times[1::2]))
