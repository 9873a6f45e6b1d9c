import random
from itertools import permutations

import numpy as np
import pytest

import stabsched as ss
from stabsched.model.clock import timed
from stabsched.single_machine import regret as engine
from stabsched.single_machine.assignment import best_assignment
from tests.evidence import check_evidence
from tests.oracles import single_machine as oracle
from tests.single_machine.cases import any_order, plan, shops


def test_regrets_agree_with_brute_force():
    for jobs, shop, rng in shops(1, 1000, 4):
        order = any_order(jobs, rng)
        regret = ss.max_regret(plan(shop, order))
        assert regret.value == oracle.regret(jobs, order), (jobs, order)
        check_evidence(regret)


def test_longer_orders_agree_with_every_corner(monkeypatch):
    monkeypatch.setattr(engine, "STARTS", 0)  # so that the exact methods must find the corner themselves
    for jobs, shop, rng in shops(2, 150, 9, fewest=6):
        order = any_order(jobs, rng)
        regret = ss.max_regret(plan(shop, order))
        assert regret.value == oracle.regret_by_corners(jobs, order), (jobs, order)
        check_evidence(regret)


def test_wide_parts_go_to_the_general_search(monkeypatch):
    monkeypatch.setattr(engine, "STARTS", 0)
    monkeypatch.setattr(engine, "WIDEST_SWEEP", 0)
    for jobs, shop, rng in shops(3, 40, 5, fewest=3):
        order = any_order(jobs, rng)
        regret, truth = ss.max_regret(plan(shop, order)), oracle.regret(jobs, order)
        assert regret.lower <= truth <= regret.upper
        assert regret.proven or shop.lower.scaled[1] > 10  # the solver cannot hold twenty digits
        check_evidence(regret)


@pytest.mark.parametrize("small", [engine.ALWAYS_BOUNDED, 0])
def test_bounds_are_true_without_any_time(monkeypatch, small):
    monkeypatch.setattr(engine, "ALWAYS_BOUNDED", small)
    unproven = 0
    for jobs, shop, rng in shops(4, 300, 7):
        order = any_order(jobs, rng)
        regret, truth = ss.max_regret(plan(shop, order), time_limit=0), oracle.regret_by_corners(jobs, order)
        assert regret.lower <= truth <= regret.upper
        assert (regret.lower > 0) == (truth > 0)
        check_evidence(regret)
        unproven += not regret.proven
    assert unproven > 50


def test_equal_intervals_and_weights_have_a_known_regret():
    # The first half runs long and the second short, so each of the 150 × 150 pairs loses the width.
    shop = ss.Instance.single_machine([1 / 3] * 300, [2 / 3] * 300, weights=[2] * 300)
    assert ss.max_regret(shop.schedule(shop.jobs)).value == 2 * 150**2 * (shop.upper[0] - shop.lower[0])


def test_the_assignment_and_the_sweep_agree_on_many_digits(monkeypatch):
    centres = np.random.default_rng(0).integers(10, 1000, 150)
    shop = ss.Instance.single_machine(centres * 0.985, centres * 1.015)
    by_assignment = ss.max_regret(ss.solve(shop).schedule)
    monkeypatch.setattr(engine, "LARGEST_PART", 0)
    assert by_assignment.proven
    assert ss.max_regret(by_assignment.schedule).value == by_assignment.value


def test_assignments_are_exact_where_floats_tie():
    rng = random.Random(0)
    for _ in range(300):
        size, scales = rng.randint(1, 5), rng.choice([(1,), (1, 2**46), (1, 10**15, 10**30, 10**60)])
        gain = [[sum(rng.randint(-1, 1) * s for s in scales) for _ in range(size)] for _ in range(size)]
        with timed("Assigning", None) as clock:
            columns = best_assignment(np.array(gain, dtype=object), clock)
        totals = {order: sum(row[c] for row, c in zip(gain, order)) for order in permutations(range(size))}
        assert totals[tuple(columns.tolist())] == max(totals.values())


def test_a_part_too_large_for_any_search_gets_bounds():
    rng = np.random.default_rng(0)
    shop = ss.Instance.single_machine(rng.integers(50, 99, 3000), weights=rng.integers(5, 9, 3000)).widen(0.2)
    regret = ss.max_regret(ss.solve(shop).schedule)
    order = regret.schedule.dispatch
    lower, upper, weights = (np.asarray(numbers)[order] for numbers in (shop.lower, shop.upper, shop.weights))
    pairs = np.triu(np.outer(upper, weights) - np.outer(weights, lower), 1)
    assert 0 < regret.lower < regret.upper == pytest.approx(pairs[pairs > 0].sum())
    check_evidence(regret)


def test_release_dates_go_to_the_general_engine():
    shop = ss.Instance.single_machine([1, 4], [2, 5], release=[9, 0])
    assert ss.solve(shop).schedule.order == ("J2", "J1")
    assert [member.order for member in ss.dominant_set(shop)] == [("J2", "J1")]
    assert ss.max_regret(shop.schedule(["J1", "J2"])).value == 11
