import math
from fractions import Fraction

import numpy as np
import pytest

import stabsched as ss
from tests.oracles import single_machine as oracle
from tests.single_machine.cases import likely_order, plan, positions, scenario, shops


@pytest.mark.parametrize("within_bounds", [False, True])
def test_radii_agree_with_brute_force(within_bounds):
    for jobs, shop, rng in [*shops(1, 1200, 4), *shops(2, 40, 5, fewest=5)]:
        p = scenario(jobs, rng)
        order = likely_order(jobs, p, rng)
        radius = ss.stability_radius(plan(shop, order), p, within_bounds=within_bounds)
        assert radius.value == oracle.radius(jobs, order, p, within_bounds), (jobs, p, order)
        if radius.value == math.inf:
            assert radius.competitor is radius.scenario is None
            continue
        day = shop.inside(radius.scenario) if within_bounds else shop.scenario(radius.scenario)
        assert max(abs(then - now) for then, now in zip(day, p)) == radius.value
        assert positions(radius.competitor) != order
        assert radius.competitor.value(day) == oracle.flow(jobs, order, day)


def test_an_order_that_is_not_optimal_is_told_a_better_one():
    shop = ss.Instance.single_machine([6, 4])
    with pytest.raises(ss.InputError, match=r"reaches 14 \(J2, J1\)") as error:
        ss.stability_radius(shop.schedule(["J1", "J2"]))
    assert error.value.better.order == ("J2", "J1")


def test_many_neighbours_that_all_tie():
    shop = ss.Instance.single_machine(np.arange(1, 50_001) / 10)
    assert ss.stability_radius(ss.solve(shop).schedule).value == Fraction(1, 20)


@pytest.mark.parametrize("within_bounds", [False, True])
def test_extreme_magnitudes(within_bounds):
    tiny, huge = Fraction(1, 10**90), 10**90
    jobs = [(tiny, huge, huge), (tiny, 3, 1), (2, huge, 1), (1, huge, tiny)]
    lower, upper, weights = zip(*jobs)
    shop, p = ss.Instance.single_machine(lower, upper, weights=weights), [1, 1, huge, huge]
    radius = ss.stability_radius(plan(shop, range(4)), p, within_bounds=within_bounds)
    assert radius.value == oracle.radius(jobs, (0, 1, 2, 3), p, within_bounds)
