"""CP-SAT against the tree search, on shops too large for brute force. They share only the network."""

import math
import random
from fractions import Fraction

import pytest

import stabsched as ss
from stabsched.general.network import Network
from stabsched.general.optimum import Optimum
from stabsched.general.regret import RegretSearch
from stabsched.model.clock import timed
from tests.general.cases import CASES, OBJECTIVES, instance, random_setups

SEEDS = range(CASES // 25)


def medium_shop(seed):
    """18 to 25 operations. Every other shop has set-ups."""
    rng = random.Random(seed)
    jobs, machines = rng.choice([(6, 3), (5, 4), (5, 5), (6, 4)])
    routes = [rng.sample("ABCDE"[:machines], machines) for _ in range(jobs)]
    lower = [[rng.randint(0, 20) for _ in route] for route in routes]
    upper = [[time + rng.choice([0, 0, 1, 2, 3]) for time in row] for row in lower]
    weights, release = ([rng.choice(values) for _ in routes] for values in ([1, 1, 2, 3], [0, 0, 0, 9]))
    due = [sum(row) + rng.randint(0, 30) for row in lower]
    return instance(
        routes, lower, upper, weights, release, due, [], random_setups(rng, routes) if seed % 2 else {}
    )


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", SEEDS)
def test_both_prove_the_same_optimum(seed, objective):
    shop = medium_shop(seed)
    net = Network(shop, objective)
    by_sat, by_tree = (Optimum(net, net.box(shop.midpoint)) for _ in range(2))
    with timed("", None) as clock:
        by_sat.by_sat(clock)
        by_tree.by_tree(clock)
        relaxed = Optimum(net, by_sat.times)
        if net.summed:
            relaxed.by_prices(clock)
    assert relaxed.lower <= by_sat.lower == by_sat.value == by_tree.value == by_tree.lower
    assert by_sat.schedule.value(None, objective) == by_tree.schedule.value(None, objective)


@pytest.mark.parametrize("objective", ["makespan", "max_lateness"])
@pytest.mark.parametrize("seed", SEEDS)
def test_both_prove_the_same_regret_and_radius(seed, objective):
    shop = medium_shop(seed)
    net, plan = Network(shop, objective), ss.solve(shop, objective=objective).schedule

    def regret_by_tree(schedule):
        search = RegretSearch(Network(schedule.instance, objective), schedule)
        with timed("", None) as clock:
            search.by_tree(clock)
        return search.result().value

    by_sat = RegretSearch(net, plan)
    with timed("", None) as clock:
        by_sat.by_sat(clock, math.inf)
    assert by_sat.result().value == regret_by_tree(plan)

    # The radius rests on CP-SAT's word that no rival wins in the ball.
    def ball(radius):
        lower = [max(time - radius, 0) for time in shop.midpoint]
        return plan.on(shop.with_bounds(lower, shop.midpoint + radius))

    radius = ss.stability_radius(plan, objective=objective, time_limit=None).value
    assert regret_by_tree(ball(min(radius, 3))) == 0
    assert radius > 3 or regret_by_tree(ball(radius + Fraction(1, 100))) > 0


def test_the_tree_search_takes_over_when_cp_sat_stalls():
    shop = ss.Instance.job_shop(
        [["M0", "M1", "M2"], ["M0", "M1", "M2"], ["M2", "M0", "M1"]],
        [
            (1577963063, 2860633096, 511966282),
            (3311086104, 3956029460, 665869288),
            (604375286, 538299372, 2491539368),
        ],
        [
            (1975263888, 3236983294, 665524120),
            (3872522316, 5216033447, 768531577),
            (723516245, 592578589, 3020705069),
        ],
    )
    ss.dominant_set(ss.load("joinery"), time_limit=None)  # compiles
    assert ss.max_regret(ss.solve(shop).schedule).value == 432560538
