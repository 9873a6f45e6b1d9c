"""Small random shops full of ties, zeros and fixed times, as the oracles take them."""

import random
from fractions import Fraction

import stabsched as ss


def shops(seed, count, most, *, fewest=1, least_time=0, weights=(1, 1, 2, 3)):
    """Triples of the oracle's jobs, the same shop, and the generator that drew them."""
    rng = random.Random(seed)
    for _ in range(count):
        top, widths = rng.choice([3, 6, 12]), rng.choice([(0, 1, 2), (0, 0, 1, 2, 3, 8), (1, 2, 4)])
        pool = rng.choice([weights, weights, weights[:1]])
        # Tenths do not add exactly in floats, and the offset hides every difference from floats.
        unit, offset = rng.choice([(1, 0), (1, 0), (Fraction(1, 10), 0), (Fraction(1, 10**20), 1)])
        jobs = []
        for _ in range(rng.randint(fewest, most)):
            lower, weight = rng.randint(least_time, top), rng.choice(pool)
            ends = (offset * weight + unit * end for end in (lower, lower + rng.choice(widths)))
            jobs.append((*ends, weight))
        yield tuple(jobs), shop_of(jobs), rng


def shop_of(jobs):
    lower, upper, weights = ([float(x) if x * 10 % 1 == 0 else x for x in column] for column in zip(*jobs))
    return ss.Instance.single_machine(lower, upper, weights=weights)


def plan(shop, order):
    return shop.schedule([shop.jobs[j] for j in order])


def positions(schedule):
    return tuple(schedule.dispatch.tolist())


def scenario(jobs, rng):
    return [a + (b - a) * Fraction(rng.randint(0, 4), 4) for a, b, _ in jobs]


def likely_order(jobs, p, rng):
    """An order that is optimal at `p`, with ties broken at random."""
    return tuple(sorted(range(len(jobs)), key=lambda j: (Fraction(p[j], jobs[j][2]), rng.random())))


def any_order(jobs, rng):
    if rng.random() < 0.7:
        return likely_order(jobs, scenario(jobs, rng), rng)
    return tuple(rng.sample(range(len(jobs)), len(jobs)))
