"""The polynomial maximum regret."""

import random
from fractions import Fraction
from itertools import permutations, product

import pytest

import stabsched as ss
from stabsched import two_machines as two
from stabsched.two_machines.regret import Paths
from tests.evidence import check_evidence
from tests.oracles import two_machines as oracle
from tests.two_machines.cases import flow_shop, job_shop, plan_of


def test_against_every_rival_at_every_corner():
    for seed in range(400):
        (routes, shop), rng = job_shop(seed), random.Random(seed)
        jobs = rng.sample(range(len(routes)), len(routes))
        plan = [
            [j for way in ([m, 1 - m], [m], [1 - m, m]) for j in jobs if routes[j] == way] for m in (0, 1)
        ]
        regret = two.max_regret(shop.schedule({f"M{m + 1}": map(shop.job, plan[m]) for m in (0, 1)}))
        assert regret.value == oracle.max_regret(routes, plan, shop.lower, shop.upper)
        check_evidence(regret)


def test_the_sweep_agrees_with_one_scenario_at_a_time(monkeypatch):
    sweeps, sweep = [], Paths._optima
    monkeypatch.setattr(Paths, "_optima", lambda paths: sweeps.append(1) or sweep(paths))
    for seed in range(60):
        rng = random.Random(seed)
        centres = [rng.randint(0, 400) for _ in range(40)]  # nearly equal times defeat the load bounds
        jobs = [
            (c, c + rng.randint(0, 2), c + (d := rng.randint(0, 1)), c + d + rng.randint(0, 1))
            for c in centres
        ]
        shop = flow_shop(jobs)
        plan = two.jackson(shop) if seed % 2 else shop.schedule(rng.sample(shop.jobs, len(jobs)))
        regret = two.max_regret(plan)
        assert regret.value == oracle.flow_regret(plan_of(plan)[0], jobs)
        check_evidence(regret)
    assert len(sweeps) > 20


def test_long_digits_stay_exact():
    rng = random.Random(1)
    lower = [[rng.uniform(1, 9), rng.uniform(1, 9)] for _ in range(30)]
    shop = ss.Instance.flow_shop(lower).widen(Fraction(1, 3))
    jobs = [(shop.lower[k], shop.upper[k], shop.lower[k + 1], shop.upper[k + 1]) for k in range(0, 60, 2)]
    assert two.max_regret(shop.schedule(shop.jobs)).value == oracle.flow_regret(range(30), jobs)
    close = ss.Instance.flow_shop([[1, 5], [1, 5]], [[1 + Fraction(1, 10**30), 5], [1, 5]])
    assert two.max_regret(close.schedule(close.jobs)).value == Fraction(1, 10**30)


def test_zero_regret_needs_no_johnson_order():
    shop = flow_shop([(1, 1, 20, 20), (5, 6, 7, 8), (2, 3, 7, 8)])
    plan = shop.schedule(["J1", "J2", "J3"])
    assert plan not in two.j_solution(shop) and two.max_regret(plan).value == 0


def test_only_jackson_pairs_are_taken():
    shop = ss.Instance.job_shop(
        [["M1", "M2"], ["M1", "M2"], ["M1"], ["M1"], ["M2", "M1"]], [[1, 2], [3, 4], [5], [6], [7, 8]]
    )
    taken = set()
    for one, other in product(permutations(shop.jobs), permutations(["J1", "J2", "J5"])):
        try:
            two.max_regret(shop.schedule({"M1": one, "M2": other}))
        except ss.InputError:
            continue
        taken.add((one, other))
    shapes = product(permutations(["J1", "J2"]), permutations(["J3", "J4"]))
    assert taken == {((*out, *own, "J5"), ("J5", *out)) for out, own in shapes}
    with pytest.raises(ss.InputError, match="shaped like Jackson's pair"):
        two.max_regret(shop.schedule(shop.jobs))
