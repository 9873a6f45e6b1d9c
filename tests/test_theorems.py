"""The survey's structural theorems, stated on brute-force paths and checked against our answers."""

import math
from itertools import combinations, permutations

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import stabsched as ss
from tests.general.cases import shops

cases = settings(max_examples=200)


@cases
@given(shops(objectives=("makespan", "flow_time"), setups=0))
def test_zero_and_infinite_radii(case):
    _, oracle, plans, p, rng = case
    assume(not any(oracle.release) and oracle.objective != "max_lateness")
    objective, p = oracle.objective, [time + 1 for time in p]
    values = {ours: oracle.value(plan, p) for ours, plan in plans.items()}
    optimal = [ours for ours in plans if values[ours] == min(values.values())]
    ours = rng.choice(optimal)
    radius = ss.stability_radius(ours, p, objective=objective).value
    assert radius > 0 or len(optimal) > 1  # Corollaries 2 and 5
    assert radius == math.inf or radius <= max(p)  # Corollary 3, Theorem 7
    if objective == "makespan":
        paths = {schedule: oracle.forms(plan)[:, :-1] for schedule, plan in plans.items()}
        critical = {s: paths[s][paths[s] @ np.array(p, dtype=float) == values[s]] for s in optimal}

        def inside(own, other):
            return all((other >= path).all(axis=1).any() for path in own)

        assert (radius == 0) == any(not inside(critical[ours], critical[s]) for s in optimal)  # Theorem 1
        assert (radius == math.inf) == all(inside(paths[ours], paths[s]) for s in plans)  # Theorem 2


@cases
@given(shops(objectives=("makespan", "flow_time"), setups=0))
def test_relative_radii(case):
    shop, oracle, plans, p, _ = case
    assume(oracle.objective == "makespan")
    ours = ss.solve(shop, p, objective="makespan").schedule
    radius = ss.stability_radius(ours, p, objective="makespan", within_bounds=True).value
    low, high = np.array([*oracle.lower, 1]), np.array([*oracle.upper, 1])

    def dominated(own, other):  # Lemma 5, Definition 6
        return all(any(np.maximum((v - u) * low, (v - u) * high).sum() <= 0 for u in other) for v in own)

    forms = {schedule: oracle.forms(plan) for schedule, plan in plans.items()}
    assert (radius == math.inf) == all(dominated(forms[ours], other) for other in forms.values())  # Theorem 9
    reach = max(max(t - a, b - t) for a, t, b in zip(oracle.lower, p, oracle.upper))
    assert radius == math.inf or radius <= reach  # Corollary 7
    point, value = np.array([*p, 1], dtype=float), ours.value(p, "makespan")
    critical = {s: f[f @ point == value] for s, f in forms.items() if s.value(p, "makespan") == value}
    # Theorem 8, and with it Corollary 6
    assert (radius == 0) == any(not dominated(critical[ours], other) for other in critical.values())


@cases
@given(st.lists(st.tuples(*[st.integers(0, 4)] * 4), min_size=2, max_size=6))
def test_the_dominance_digraph_is_a_strict_order_with_one_component(rows):
    lower, extra = np.array(rows)[:, :2], np.array(rows)[:, 2:] // 2
    shop = ss.Instance.flow_shop(lower, lower + extra)
    order = ss.dominance(shop)
    arcs = {pair for pair in permutations(shop.jobs, 2) if order.precedes(*pair)}
    # Theorems 15, 17 and 18: with ties broken it is transitive and has no circuit.
    assert all((a, d) in arcs for a, b in arcs for c, d in arcs if b == c)
    # Theorem 19, Corollary 14: any two arcs are linked.
    assert all(b == c or a == d or {(a, d), (c, b)} & arcs for (a, b), (c, d) in combinations(arcs, 2))


def test_theorem_29_needs_fixed_times():
    """The first order is optimal only at (2, 2), yet formula (11) gives no job a range."""
    box = ss.stability_box(ss.Instance.single_machine([2, 1], [3, 2]).schedule(["J1", "J2"]))
    assert not box.empty and box.dimension == 0
    fixed = ss.stability_box(ss.Instance.single_machine([1, 2]).schedule(["J1", "J2"]))
    assert [fixed.range(job) for job in ("J1", "J2")] == [(1, 1), (2, 2)]
