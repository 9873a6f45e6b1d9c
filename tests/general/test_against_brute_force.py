"""Every general question against brute force, on tiny shops full of ties, zeros and fixed times.

STABSCHED_CASES sets how many shops each test draws.
"""

import math
import os
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import stabsched as ss
from tests.oracles.general import Shop

cases = settings(max_examples=int(os.environ.get("STABSCHED_CASES", "400")))


@st.composite
def shops(draw):
    rng = draw(st.randoms(use_true_random=True))
    lengths = rng.choice(
        [(2, 2), (2, 2, 2), (1, 2, 2), (3, 3), (3, 2), (1, 1, 1), (3, 2, 1), (1, 1, 2, 2), (2,)]
    )
    routes = [[rng.choice(["A", "A", "A", "B", "B", "B", "C", None]) for _ in range(n)] for n in lengths]
    top = rng.choice([1, 3, 8])
    lower = [[rng.randint(0, top) for _ in route] for route in routes]
    upper = [[a + rng.choice([0, 0, 1, 2, 5]) for a in row] for row in lower]
    weights = [rng.choice([0, 1, 2, 3, 5]) for _ in routes] if rng.random() < 0.5 else [1] * len(routes)
    release = [rng.choice([0, 0, 1, 4]) for _ in routes] if rng.random() < 0.3 else [0] * len(routes)
    due = [rng.randint(-1, 9) for _ in routes]
    arcs = []
    if len(routes) > 1 and rng.random() < 0.25:
        arcs = [tuple((j, rng.randrange(lengths[j])) for j in rng.sample(range(len(routes)), 2))]
    objective = rng.choice(["makespan", "flow_time", "flow_time", "max_lateness"])
    oracle = Shop(routes, lower, upper, weights, release, due, arcs, objective)
    plans = list(oracle.schedules())
    assume(len(plans) <= 40)
    named = [tuple((f"J{j + 1}", s + 1) for j, s in arc) for arc in arcs]
    shop = ss.Instance.job_shop(
        routes, lower, upper, weights=weights, release=release, due=due, precedences=named
    )
    ours = {shop.schedule({m: [f"J{j + 1}" for j, _ in q] for m, q in plan.items()}): plan for plan in plans}
    p = [rng.choice([a, b, Fraction(a + b, 2)]) for a, b in zip(oracle.lower, oracle.upper)]
    return shop, oracle, ours, p, rng


@cases
@given(shops())
def test_value_and_optimum(case):
    shop, oracle, plans, p, _ = case
    values = {ours: oracle.value(plan, p) for ours, plan in plans.items()}
    assert all(ours.value(p, oracle.objective) == value for ours, value in values.items())
    best = ss.solve(shop, p, objective=oracle.objective)
    assert best.proven
    assert best.value == best.lower == values[best.schedule] == min(values.values())


@cases
@given(shops())
def test_radius(case):
    shop, oracle, plans, p, rng = case
    objective, within = oracle.objective, rng.random() < 0.5
    among = rng.sample(list(plans), rng.randint(1, len(plans))) if rng.random() < 0.3 else None
    values = {ours: oracle.value(plans[ours], p) for ours in among or plans}
    ours = rng.choice([ours for ours, value in values.items() if value == min(values.values())])
    found = ss.stability_radius(ours, p, objective=objective, within_bounds=within, among=among)
    assert found.proven
    assert found.value == oracle.radius(plans[ours], p, [plans[rival] for rival in values], within)
    if found.value == math.inf:
        assert found.competitor is found.scenario is None
    else:
        assert found.competitor in values and found.competitor != ours
        assert max(abs(a - b) for a, b in zip(found.scenario, p)) == found.value
        assert found.competitor.value(found.scenario, objective) == ours.value(found.scenario, objective)
        if within:
            shop.inside(found.scenario)
    worst = max(values, key=values.get)
    if values[worst] > values[ours]:
        with pytest.raises(ss.InputError, match="not optimal") as error:
            ss.stability_radius(worst, p, objective=objective, within_bounds=within, among=among)
        assert values[error.value.better] < values[worst]


@cases
@given(shops())
def test_regret(case):
    shop, oracle, plans, _, rng = case
    ours = rng.choice(list(plans))
    found = ss.max_regret(ours, objective=oracle.objective)
    assert found.value == oracle.regret(plans[ours], plans.values())
    if found.value:
        p = shop.inside(found.scenario)
        assert ours.value(p, oracle.objective) - found.competitor.value(p, oracle.objective) == found.value


@cases
@given(shops())
def test_dominant_set(case):
    shop, oracle, plans, p, _ = case
    found = ss.dominant_set(shop, objective=oracle.objective)
    members = list(found)
    assert found.proven and found.minimal and found.count() == len(members)
    for ours, plan in plans.items():
        assert (ours in found) == (ours in members)
        if ours not in members:
            assert not oracle.beats_all(plan, [plans[member] for member in members])
    for member in members:
        witness = shop.inside(found.witness(member))
        own = oracle.value(plans[member], witness)
        assert all(own < oracle.value(plans[other], witness) for other in members if other != member)
    assert oracle.value(plans[found.best(p)], p) == min(oracle.value(plan, p) for plan in plans.values())
