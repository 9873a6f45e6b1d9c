"""The least regret and the most stable optimum against brute force, which tries every schedule."""

import os

from hypothesis import given, settings

import stabsched as ss
from tests.general.cases import shops

cases = settings(max_examples=int(os.environ.get("STABSCHED_CASES", "100")))


def optima(oracle, plans, p):
    values = {ours: oracle.value(plan, p) for ours, plan in plans.items()}
    return [ours for ours, value in values.items() if value == min(values.values())]


@cases
@given(shops())
def test_least_regret(case):
    shop, oracle, plans, p, _ = case
    regrets = {ours: oracle.regret(plan, plans.values()) for ours, plan in plans.items()}
    for optimal_at, competing in ((None, list(plans)), (p, optima(oracle, plans, p))):
        found = ss.least_regret(shop, optimal_at=optimal_at, objective=oracle.objective)
        assert found.proven
        assert found.schedule in competing
        assert (
            found.value == found.regret.value == regrets[found.schedule] == min(map(regrets.get, competing))
        )
        if found.value:
            ours, theirs = (
                oracle.value(plans[s], found.scenario) for s in (found.schedule, found.competitor)
            )
            assert ours - theirs == found.value
            assert shop.inside(found.scenario)


@cases
@given(shops())
def test_most_stable(case):
    shop, oracle, plans, p, rng = case
    within = rng.random() < 0.5
    radii = {s: oracle.radius(plans[s], p, plans.values(), within) for s in optima(oracle, plans, p)}
    found = ss.most_stable(shop, p, within_bounds=within, objective=oracle.objective)
    assert found.proven
    assert found.value == found.radius.value == radii[found.schedule] == max(radii.values())
