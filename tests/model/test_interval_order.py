"""Orders on a line, against trying every position of every job."""

import math
import random
from itertools import permutations, product

import numpy as np

from stabsched.model.interval_order import KeyLine, slot


def test_every_question_against_all_placements():
    for seed in range(300):
        rng = random.Random(seed)
        count, rows = rng.randint(1, 4), rng.randint(1, 2)
        ranks = np.sort(
            [[[rng.randint(0, 2) for _ in range(count)] for _ in range(2)] for _ in range(rows)], axis=1
        )
        ranks[1:] += 3 * np.array([rng.random() < 0.6 for _ in range(count)])
        ranks[-1] = np.where(ranks[-1, 0] < 3, ranks[0], ranks[-1])
        line = KeyLine.of(*slot(ranks[:, 0], ranks[:, 1]))
        places = [
            {
                (2 * a, job) if a == b else (2 * r + 1, 0)
                for a, b in ranks[:, :, job]
                for r in range(a, max(b, a + 1))
            }
            for job in range(count)
        ]
        expected = {
            order
            for order in permutations(range(count))
            if any(list(stand) == sorted(stand) for stand in product(*(places[job] for job in order)))
        }
        assert sorted(tuple(order) for order in line) == sorted(expected)
        assert {
            order for order in permutations(range(count)) if line.positions(order) is not None
        } == expected
        assert line.count() == len(expected)
        assert (line.single, line.all_orders) == (len(expected) == 1, len(expected) == math.factorial(count))


def test_twins_and_narrow_conflict_sets_are_counted_however_long():
    twins = KeyLine.of(*slot(np.array([0] * 30 + [0, 2]), np.array([3] * 30 + [1, 3])))
    assert twins.count() == math.factorial(32) // 2
    chain = KeyLine.of(*slot(2 * np.arange(300), 2 * np.arange(300) + 3))  # only neighbours overlap
    fibonacci = [1, 1]
    while len(fibonacci) <= 300:
        fibonacci.append(sum(fibonacci[-2:]))
    assert chain.count() == fibonacci[300] and chain.count(steps=100) is None
