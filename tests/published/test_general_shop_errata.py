"""Appendix C on the general shop: each passage as our copy reads, by brute force, and corrected."""

import math
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import stabsched as ss
from stabsched import published
from stabsched.published.digraphs import Problem
from stabsched.published.radii import crossing
from tests.oracles import published as oracle
from tests.published.test_general_shop import plans, small_shop


def true_radius(plan, p, objective="makespan", within_bounds=False):
    """The radius by linear programming, once the corrected formula is seen to agree."""
    shop = plan.instance
    box = (shop.lower, shop.upper) if within_bounds else ([0] * shop.size, [None] * shop.size)
    expected = oracle.radius(shop, oracle.queues(plan), objective, p, *box)
    assert published.radius(plan, p, objective=objective, within_bounds=within_bounds) == expected
    return expected


def paths(plan):
    """The survey's H_s: paths that no other path includes."""
    every = {frozenset(path) for job in oracle.paths(plan.instance, oracle.queues(plan)) for path in job}
    return [path for path in every if not any(path < other for other in every)]


def formula_4_7(plan, p, only_long_paths=False):
    """With the range of (3.11), or with only those rival paths that are as long as our critical one."""
    shop = plan.instance

    def length(path, times=p):
        return sum(times[op] for op in path)

    def distance(mu, nu):
        room = sorted([shop.upper[op] - p[op] for op in mu - nu] + [p[op] - shop.lower[op] for op in nu - mu])
        return max(Fraction(length(nu) - length(mu) - sum(room[:b]), len(room) - b) for b in range(len(room)))

    def least(mu):
        return plan.value(p, "makespan") if only_long_paths else length(mu)

    distances = (
        max(distance(mu, nu) for nu in paths(rival) if length(nu) >= least(mu))
        for rival in published.schedules(shop)
        for mu in paths(plan)
        if all(length(mu - nu, shop.upper) > length(nu - mu, shop.lower) for nu in paths(rival))
    )
    return min(distances, default=math.inf)


def formula_3_14(plan, p, bars=False, rising=False):
    """With brackets in the numerator and falling times, or with the bars and the rising times of our copy."""
    shop = plan.instance
    forms = {other: oracle.forms(shop, other, "flow_time")[:, :-1] for other in oracle.plans(shop)}

    def distance(more):  # how much more often the rival's form counts each operation
        rest = sorted(np.flatnonzero(more > 0), key=p.__getitem__, reverse=not rising)
        terms = (abs(more) if bars else more) * p
        sums = ([*np.flatnonzero(more <= 0), *rest[:beta]] for beta in range(len(rest) + 1))
        return max(Fraction(terms[ops].sum(), abs(more[ops]).sum()) for ops in sums)

    return min(
        max(distance(u - v) for u in theirs)
        for theirs in forms.values()
        for v in forms[oracle.queues(plan)]
        if all((v > u).any() for u in theirs)
    )


WITHOUT_DATES = [seed for seed in range(60) if seed % 3 and seed % 4]


@pytest.mark.parametrize("seed", WITHOUT_DATES)
def test_survey_3_14_holds_with_brackets_and_falling_times(seed):
    shop, p = small_shop(seed)
    plan = min(published.schedules(shop), key=lambda plan: plan.value(p, "flow_time"))
    assert formula_3_14(plan, p) == true_radius(plan, p, "flow_time")


def test_our_copy_of_survey_3_14_needs_both_changes():
    shop, p = ss.Instance.job_shop([["M1"], ["M2", "M1"]], [[1], [4, 2]]), [1, 4, 2]
    plan = shop.schedule({"M1": ["J1", "J2"], "M2": ["J2"]})
    assert true_radius(plan, p, "flow_time") == formula_3_14(plan, p) == Fraction(7, 3)
    assert formula_3_14(plan, p, rising=True) == Fraction(9, 4)
    assert formula_3_14(plan, p, bars=True) > Fraction(7, 3)


@pytest.mark.parametrize("seed", WITHOUT_DATES)
def test_survey_4_7_holds_with_the_range_of_3_11(seed):
    shop, p = small_shop(seed)
    plan = min(published.schedules(shop), key=lambda plan: plan.value(p, "makespan"))
    assert formula_4_7(plan, p) == true_radius(plan, p, within_bounds=True)


def test_survey_4_7_leaves_out_the_rivals_shorter_paths():
    routes = [["M1", "M2"], ["M1", "M2"], ["M2"]]
    shop = ss.Instance.job_shop(routes, [[1, 2], [5, 8], [4]], [[3, 8], [5, 10], [8]])
    plan, p = shop.schedule({"M1": ["J1", "J2"], "M2": ["J3", "J1", "J2"]}), [2, 8, 5, 10, 7]
    assert formula_4_7(plan, p, only_long_paths=True) == 4
    assert formula_4_7(plan, p) == true_radius(plan, p, within_bounds=True) == 5


def test_survey_corollary_4_a_flow_shop_radius_is_finite_but_may_be_zero():
    plan = ss.Instance.flow_shop([[1, 2], [1, 2]]).schedule(["J1", "J2"])
    assert true_radius(plan, [1, 2, 1, 2]) == 0


@pytest.mark.parametrize(
    ("sol", "lower", "upper"),
    [
        (published.sol_makespan_1, [[3, 1], [3, 4, 2]], [[5, 4], [5, 7, 3]]),
        (published.sol_makespan_2, [[3, 4], [3, 3, 4]], [[6, 4], [3, 4, 7]]),
    ],
)
def test_survey_sol_covers_but_is_not_minimal(sol, lower, upper):
    shop = ss.Instance.job_shop([["M1", "M2"], ["M1", "M3", "M2"]], lower, upper)
    found = sol(published.schedules(shop))
    fewer = published.minsol(found)
    assert (len(found), len(fewer)) == (3, 2)
    assert not oracle.minimal(shop, plans(found), "makespan")
    assert oracle.covers(shop, plans(fewer), "makespan")


def test_2004_omega_needs_all_rival_forms():
    routes, p = [["M3"], ["M1", "M3"], ["M1", "M3", "M2"]], [7, 8, 7, 5, 4, 11]
    shop = ss.Instance.job_shop(routes, [[6], [4, 6], [5, 4, 6]], [[9], [8, 7], [6, 7, 11]])
    plan = shop.schedule({"M1": ["J3", "J2"], "M2": ["J3"], "M3": ["J1", "J3", "J2"]})
    problem = Problem(shop, "flow_time", p)
    ours = problem.digraph(plan)
    # The most charitable reading: the optimum is unique, the rivals that it dominates are left out, and a
    # form that cannot be reached is infinitely far away.
    assert sum(graph.at_p <= ours.at_p for graph in problem.digraphs()) == 1
    with_some_form = min(
        max(crossing(problem, problem.p, v, u) if problem.lead(v, u) >= 0 else math.inf for u in rival.forms)
        for rival in problem.digraphs()
        for v in ours.forms
        if not ours.dominates(rival) and any(problem.lead(v, u) > 0 for u in rival.forms)
    )
    assert with_some_form == 1
    assert true_radius(plan, p, "flow_time", within_bounds=True) == 2


def test_2004_bb1_step_5_keeps_one_child():
    # While L is infinite, the step with its ELSE always keeps the first orientation, here J1 before J2.
    shop = ss.Instance.single_machine([2, 1])
    assert shop.schedule(["J1", "J2"]).value() == 5
    assert min(oracle.value(shop, plan, "flow_time", [2, 1]) for plan in oracle.plans(shop)) == 4
    assert [plan.value() for plan in published.bb1(shop, k=1)] == [4]


def test_2004_bb1_step_10_deletes_the_best_schedule():
    shop = ss.Instance.single_machine([2, 1])
    every = published.schedules(shop)
    bound = min(plan.value(shop.upper) for plan in every)
    assert [plan for plan in every if not plan.value(shop.lower) >= bound] == []
    assert oracle.covers(shop, plans(published.bb1(shop)), "flow_time")


def test_2004_the_k_best_need_not_cover():
    shop = ss.Instance.single_machine([1] * 6, [3] * 6)  # all 720 orders are needed
    kept = published.bb1(shop, k=150)
    missing = next(plan for plan in published.schedules(shop) if plan not in kept)
    p = 1 + np.argsort(missing.dispatch) / 4
    assert len(kept) == 150
    assert missing.value(shop.inside(p)) < min(plan.value(p) for plan in kept)


def test_an_epsilon_test_that_starts_from_p_alone_misses_needed_schedules():
    shop = ss.Instance.single_machine([4, 5, 5], [8, 9, 11])
    found = published.minsol(published.expl(shop))
    passed = [plan for plan, witness in found.items() if witness is not None]
    assert (len(found), len(passed)) == (6, 4)
    assert not oracle.covers(shop, plans(passed), "flow_time")
    assert oracle.minimal(shop, plans(found), "flow_time")


def test_2004_a_set_without_pairwise_dominance_need_not_be_minimal():
    shop = ss.Instance.single_machine([3, 2, 3], [3, 5, 3])
    found = published.minsol(published.expl(shop))
    assert not oracle.minimal(shop, plans(found), "flow_time")
    assert None in found.values()


def test_the_midpoint_is_half_the_sum():
    shop = ss.Instance.single_machine([9, 2], [11, 8])
    half_width = (shop.upper - shop.lower) / 2
    with pytest.raises(ss.InputError, match="outside its bounds"):
        shop.inside(half_width)
    orders = [shop.schedule(order) for order in permutations(shop.jobs)]
    assert min(orders, key=lambda plan: plan.value(half_width)).order == ("J1", "J2")
    assert oracle.covers(shop, plans([shop.schedule(["J2", "J1"])]), "flow_time")
    assert [plan.order for plan in published.sol(orders)] == [("J2", "J1")]


def test_the_remark_after_survey_theorem_4_holds_with_fixed_times_left_out_of_the_sum():
    routes, p, free = [["M2", "M1", "M3"], ["M2", "M3"]], [5, 2, 3, 2, 9], {0, 2, 3, 4}
    shop = ss.Instance.job_shop(routes, [[0, 2, 0], [0, 0]], [[99, 2, 99], [99, 99]])
    plan = shop.schedule({"M1": ["J1"], "M2": ["J2", "J1"], "M3": ["J2", "J1"]})

    def formula(falling):
        def distance(mu, nu):
            gap, size = sum(p[op] for op in nu) - sum(p[op] for op in mu), len((mu ^ nu) & free)
            times = sorted(p[op] for op in (nu - mu) & falling)
            return max(Fraction(gap - sum(times[:b]), size - b) for b in range(min(len(times) + 1, size)))

        return min(
            max(distance(mu, nu) for nu in paths(rival))
            for rival in published.schedules(shop)
            for mu in paths(plan)
            if not any(mu <= nu for nu in paths(rival))
        )

    assert formula(set(range(5))) == 3
    assert formula(free) == true_radius(plan, p, within_bounds=True) == Fraction(5, 2)


@pytest.mark.parametrize("seed", range(25))
def test_survey_lemma_8_holds(seed):
    shop, p = small_shop(seed)
    best, *rivals = sorted(oracle.plans(shop), key=lambda plan: oracle.value(shop, plan, "makespan", p))
    for rival in rivals:
        gap = oracle.value(shop, rival, "makespan", p) - oracle.value(shop, best, "makespan", p)
        distance = oracle.radius(shop, best, "makespan", p, [0] * shop.size, [None] * shop.size, [rival])
        assert distance >= Fraction(gap, shop.size)
