"""The published algorithms for the general shop, against brute force and linear programming."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest

import stabsched as ss
from stabsched import published
from stabsched.experiments import random_job_shop
from stabsched.model.objectives import OBJECTIVES
from stabsched.published import digraphs, limits
from tests.oracles import published as oracle


def small_shop(seed, weighted=False):
    """Ties, zeros, fixed times, repeated machines, steps without one, dates and an added precedence."""
    rng = random.Random(seed)
    while True:
        routes = [
            rng.choices(["M1", "M2", None], [5, 5, 1], k=rng.randint(1, 3)) for _ in range(rng.randint(2, 3))
        ]
        if sum(map(len, routes)) > 6:
            continue
        lower = [[rng.randint(0, 4) for _ in route] for route in routes]
        shop = ss.Instance.job_shop(
            routes,
            lower,
            [[time + rng.choice([0, 0, 1, 3, 5]) for time in row] for row in lower],
            weights=[rng.randint(0, 3) for _ in routes] if weighted else None,
            release=[rng.randint(0, 3) * (seed % 3 == 0) for _ in routes],
            due=[rng.randint(-2, 8) for _ in routes],
            precedences=[(("J1", 1), ("J2", len(routes[1])))] * (seed % 4 == 0),
        )
        if 2 <= len(oracle.plans(shop)) <= 14:
            return shop, [rng.randint(a, b) for a, b in zip(shop.lower, shop.upper)]


def plans(schedules):
    return [oracle.queues(schedule) for schedule in schedules]


@pytest.mark.parametrize("seed", range(40))
def test_enumeration_and_dominant_paths(seed):
    shop, _ = small_shop(seed)
    schedules = published.schedules(shop)
    assert sorted(plans(schedules)) == sorted(oracle.plans(shop))
    shop = ss.Instance.build(
        [b - a for a, b in zip(shop.first, shop.first[1:])],
        shop.machine_of,
        shop.machines,
        shop.lower,
        shop.upper,
    )
    corners = set(product(*zip(shop.lower, shop.upper)))

    def dominates(long, short):
        return all(sum(p[op] for op in long) >= sum(p[op] for op in short) for p in corners)

    for plan in published.schedules(shop)[:3]:
        every = oracle.paths(shop, oracle.queues(plan))
        for kept, job in zip(published.dominant_paths(plan).values(), every):
            assert set(kept) <= set(job)
            assert all(any(dominates(long, path) for long in kept) for path in job)
            assert not any(dominates(a, b) for a in kept for b in kept if a != b)
        for kept, job in zip(published.dominant_paths(plan, within_bounds=False).values(), every):
            assert set(kept) == {path for path in job if not any(set(path) < set(other) for other in job)}


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(30))
def test_radius_agrees_with_linear_programming(seed, objective):
    shop, p = small_shop(seed)
    ranked = sorted(published.schedules(shop), key=lambda plan: plan.value(p, objective))
    boxes = {True: (shop.lower, shop.upper), False: ([0] * shop.size, [None] * shop.size)}
    for inside, among in ((True, None), (False, None), (seed % 2 == 0, ranked[1::2])):
        plan = among[0] if among else ranked[0]
        expected = oracle.radius(
            shop, oracle.queues(plan), objective, p, *boxes[inside], among and plans(among)
        )
        assert published.radius(plan, p, objective=objective, within_bounds=inside, among=among) == expected


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(30))
def test_every_scheme_covers_the_box_and_witnesses_are_true(seed, objective):
    shop, p = small_shop(seed, weighted=seed % 2)
    for start in (published.expl, published.bb2, published.bb2_star):
        first = start(shop, objective=objective)
        second = published.sol(first, p, objective=objective)
        third = published.minsol(second, p, objective=objective)
        assert len(set(first)) == len(first)
        assert set(third) == set(published.minsol_star(second, p, objective=objective))
        assert set(third) <= set(second) <= set(first)
        assert oracle.covers(shop, plans(third), objective)
        for plan, witness in third.items():
            if witness is not None:
                value = plan.value(shop.inside(witness), objective)
                assert all(value < other.value(witness, objective) for other in third if other != plan)
    if seed % 2 == 0:
        kept = plans(third)
        assert all(oracle.witness(shop, a, [b], objective) is not None for a in kept for b in kept if a != b)


@pytest.mark.parametrize("seed", range(40))
def test_sol_for_makespan_covers_the_box(seed):
    shop, p = small_shop(seed)
    every = published.schedules(shop)
    walk, balls = published.sol_makespan_1(every, p), published.sol_makespan_2(every, p)
    for found in (walk, balls):
        assert len(set(found)) == len(found)
        assert found[0].value(p, "makespan") == min(plan.value(p, "makespan") for plan in every)
        assert oracle.covers(shop, plans(found), "makespan")
    best, *rivals = plans(balls)
    radii = [oracle.radius(shop, best, "makespan", p, shop.lower, shop.upper, [rival]) for rival in rivals]
    assert radii == sorted(radii)
    assert math.inf not in radii


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(30))
def test_bb1_finds_the_k_best(seed, objective):
    shop, p = small_shop(seed, weighted=True)
    values = sorted(oracle.value(shop, plan, objective, p) for plan in oracle.plans(shop))
    assert published.bb1_star(shop, p, k=1, objective=objective)[0].value(p, objective) == values[0]
    assert oracle.covers(shop, plans(published.bb1_star(shop, p, k=99, objective=objective)), objective)
    wide = shop.with_bounds([0] * shop.size, [99] * shop.size)  # so that step 10 drops nothing
    if any(shop.weights):
        found = published.bb1(wide, p, k=3, objective=objective)
        assert [plan.value(p, objective) for plan in found] == values[:3]


def test_the_three_first_stages_agree_on_a_shop_of_the_paper():
    shop = random_job_shop(3, 4, "A", seed=0)
    found = [
        set(start(shop, objective="flow_time")) for start in (published.expl, published.bb1, published.bb2)
    ]
    assert found[0] == found[1] == found[2]
    assert 1 < len(found[0]) < 150


def test_unequal_weights_are_refused_because_the_formula_is_then_too_small():
    shop = ss.Instance.job_shop([["M1"], ["M2"], ["M1", "M2"]], [[1], [9], [7, 2]], weights=[1, 3, 3])
    plan = shop.schedule({"M1": ["J1", "J3"], "M2": ["J2", "J3"]})
    problem = digraphs.Problem(shop, "flow_time", within_bounds=False)
    formula = published.radii.nearest(problem.digraph(plan), problem.digraphs(), problem.p)[0]
    assert Fraction(formula, problem.unit) == Fraction(5, 4)
    assert oracle.radius(shop, oracle.queues(plan), "flow_time", shop.lower, [0] * 4, [None] * 4) == Fraction(
        3, 2
    )
    with pytest.raises(ss.InputError, match="equal weights"):
        published.radius(plan, objective="flow_time")


def test_a_schedule_that_is_not_optimal_has_no_radius():
    shop = ss.Instance.single_machine([1, 2])
    with pytest.raises(ss.InputError, match="not optimal") as caught:
        published.radius(shop.schedule(["J2", "J1"]))
    assert caught.value.better.order == ("J1", "J2")


def test_sizes_out_of_reach_are_refused(monkeypatch):
    for call in (published.expl, published.schedules):
        with pytest.raises(ss.InputError, match=r"combine in over.*dominant_set"):
            call(random_job_shop(6, 6, "E"))
    with pytest.raises(ss.InputError, match="100 operations"):
        published.bb2(random_job_shop(10, 10, "E"))
    monkeypatch.setattr(limits, "MOST_STEPS", 10**5)
    with pytest.raises(ss.InputError, match="gave up"):
        published.bb2_star(random_job_shop(6, 6, "A"))
    monkeypatch.setattr(limits, "MOST_KEPT", 5)
    with pytest.raises(ss.InputError, match="hold over 5 schedules"):
        published.schedules(ss.load("three-jobs"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda shop: published.sol([]), "one or more schedules"),
        (lambda shop: published.minsol(shop), "one or more schedules"),
        (lambda shop: published.expl("ft06"), "Expected Instance"),
        (lambda shop: published.radius(shop), "Expected Schedule"),
        (lambda shop: published.bb1(shop, k=0), "k is 0"),
        (lambda shop: published.bb2(shop, [0] * 6), "outside its bounds"),
        (
            lambda shop: published.sol(published.expl(shop) + published.expl(ss.load("example-2010"))),
            "other jobs",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.InputError, match=message):
        call(ss.load("three-jobs"))
