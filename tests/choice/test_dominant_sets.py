"""Dominant sets with a tolerance, the gap of an unproven one, and whether one schedule is enough."""

from fractions import Fraction

import pytest
from hypothesis import given

import stabsched as ss
from stabsched.general.dominant import CoverSearch
from stabsched.model.clock import timed
from tests.choice.cases import cases
from tests.general.cases import shops


def covers(oracle, plans, members, margin):
    kept = [plans[member] for member in members]
    return not any(oracle.beats_all(plan, kept, margin) for plan in plans.values())


@cases
@given(shops())
def test_tolerance_against_brute_force(case):
    shop, oracle, plans, _, rng = case
    least = min(oracle.regret(plan, plans.values()) for plan in plans.values())
    tolerance = rng.choice([0, least, least * Fraction(2, 3), least / 4, max(least - 1, 0), Fraction(1, 2)])
    found = ss.dominant_set(shop, tolerance=tolerance, objective=oracle.objective)
    members = list(found)
    assert found.proven and found.minimal and 0 <= found.gap <= found.tolerance == tolerance
    assert covers(oracle, plans, members, found.gap)
    assert (len(members) == 1) == (least <= tolerance)
    for member in members:
        p = shop.inside(found.witness(member))
        optimum = min(oracle.value(plan, p) for plan in plans.values())
        assert all(
            oracle.value(plans[other], p) > optimum + tolerance for other in members if other != member
        )


@cases
@given(shops())
def test_the_gap_is_true_wherever_the_search_stops(case):
    shop, oracle, plans, _, rng = case
    found = ss.dominant_set(shop, objective=oracle.objective, time_limit=rng.choice([0, 0.005, 0.02, 0.05]))
    assert covers(oracle, plans, list(found), found.gap)
    assert found.proven == (found.gap == 0)


def test_narrowing_proves_ever_smaller_gaps():
    shop = ss.load("joinery")
    seed = ss.max_regret(ss.solve(shop).schedule)
    search = CoverSearch(seed.schedule, "makespan", 0)
    search.gap = seed.value
    with timed("Narrowing", None) as clock:
        search.narrow(clock)
    found = search.result()
    assert seed.value > 0 == found.gap
    for member in (exact := ss.dominant_set(shop)):
        p = exact.witness(member)
        assert found.best(p).value(p) == member.value(p)


def test_an_unproven_set_says_what_it_promises():
    found = ss.dominant_set(ss.load("joinery"), time_limit=0)
    assert not found.proven
    assert f"In every scenario one is within {found.instance.amount(found.gap)} of" in str(found)


def test_a_long_order_keeps_its_set_without_a_tolerance():
    shop = ss.Instance.single_machine(range(100, 160)).widen(0.01)
    found = ss.dominant_set(shop, tolerance=1, time_limit=1)
    assert (found.proven, found.minimal, found.gap) == (True, False, 0)
    assert found.count() == ss.dominant_set(shop).count()
    assert found.witness(found.best()) is None


@pytest.mark.parametrize("tolerance", [-1, "much", None, float("inf")])
def test_a_bad_tolerance_is_named(tolerance):
    with pytest.raises(ss.InputError, match="The tolerance is"):
        ss.dominant_set(ss.load("joinery"), tolerance=tolerance)


def test_the_best_member_outside_the_bounds_comes_with_a_warning():
    shop, p = ss.load("three-jobs"), [1, 20, 1, 1, 20, 1]
    with pytest.warns(UserWarning, match="J1 on M1: the time 1 lies outside its bounds"):
        member = ss.dominant_set(shop).best(p)
    assert (member.value(p), ss.solve(shop, p).value) == (41, 22)
