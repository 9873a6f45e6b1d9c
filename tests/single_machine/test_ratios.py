from fractions import Fraction

import numpy as np
import pytest

import stabsched as ss
from stabsched.model.ranking import ranks
from stabsched.model.vectors import Numbers
from tests.oracles import single_machine as oracle
from tests.single_machine.cases import plan, positions, scenario, shops


def test_ranks_with_repeated_and_fixed_jobs_are_those_of_the_fractions():
    for jobs, shop, _ in shops(1, 200, 40):
        rows = [[Fraction(a + (b - a) * share, w) for a, b, w in jobs] for share in (0, 1, Fraction(1, 2))]
        values = sorted({value for row in rows for value in row})
        for same in (None, ~shop.uncertain):
            found = ranks(shop.lower, shop.upper, shop.midpoint, per=shop.weights, same=same)
            assert np.array_equal(found, [[values.index(value) for value in row] for row in rows])


def test_ranks_tell_apart_floats_that_differ_in_their_last_bits():
    rng = np.random.default_rng(0)
    floats = rng.choice([-3.0, -1.0, 0.0, 1.0, 7.0], 5000) * (1 + rng.integers(0, 99, 5000) * 2.0**-52)
    assert np.array_equal(ranks(Numbers.of(floats))[0], np.unique(floats, return_inverse=True)[1])


def test_jobs_of_weight_zero_agree_with_brute_force():
    for jobs, shop, rng in shops(2, 500, 4, weights=(0, 0, 1, 2, 3)):
        p, within_bounds, found = scenario(jobs, rng), rng.random() < 0.5, ss.dominant_set(shop)
        optimum, orders = oracle.optimum(jobs, p), oracle.orders(jobs)
        assert ss.solve(shop, p).value == found.best(p).value(p) == optimum
        assert found.best(p) in found
        member = rng.choice(list(found))
        day = shop.inside(found.witness(member))
        assert all(member.value(day) < other.value(day) for other in found if other != member)

        order = rng.choice(orders)
        assert ss.max_regret(plan(shop, order)).value == oracle.regret(jobs, order), (jobs, order)
        if oracle.flow(jobs, order, p) > optimum:
            with pytest.raises(ss.InputError, match="not optimal"):
                ss.stability_radius(plan(shop, order), p)

        order = rng.choice([order for order in orders if oracle.flow(jobs, order, p) == optimum])
        radius = ss.stability_radius(plan(shop, order), p, within_bounds=within_bounds)
        assert radius.value == oracle.radius(jobs, order, p, within_bounds), (jobs, order, p)
        if radius.competitor is not None:
            assert positions(radius.competitor) != order
            assert radius.competitor.value(radius.scenario) == oracle.flow(jobs, order, radius.scenario)
