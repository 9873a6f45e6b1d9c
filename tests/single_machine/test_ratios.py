from fractions import Fraction

import numpy as np

from stabsched.model.exact import ranks
from tests.single_machine.cases import shops


def test_ranks_with_repeated_and_fixed_jobs_are_those_of_the_fractions():
    for jobs, shop, _ in shops(1, 200, 40):
        rows = [[Fraction(a + (b - a) * share, w) for a, b, w in jobs] for share in (0, 1, Fraction(1, 2))]
        values = sorted({value for row in rows for value in row})
        for same in (None, ~shop.uncertain):
            found = ranks(shop.lower, shop.upper, shop.midpoint, per=shop.weights, same=same)
            assert np.array_equal(found, [[values.index(value) for value in row] for row in rows])
