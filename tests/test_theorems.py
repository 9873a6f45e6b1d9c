"""The survey's structural theorems, stated on brute-force paths and checked against our answers."""

import math
import random
from itertools import combinations, permutations, product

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
    assert radius == math.inf or radius <= max(p)  # Corollary 3
    if objective == "makespan":
        paths = {schedule: oracle.forms(plan)[:, :-1] for schedule, plan in plans.items()}
        critical = {s: paths[s][paths[s] @ np.array(p, dtype=float) == values[s]] for s in optimal}

        def inside(own, other):
            return all((other >= path).all(axis=1).any() for path in own)

        assert (radius == 0) == any(not inside(critical[ours], critical[s]) for s in optimal)  # Theorem 1
        assert (radius == math.inf) == all(inside(paths[ours], paths[s]) for s in plans)  # Theorem 2


@cases
@given(st.integers(0, 10**6))
def test_theorem_7_a_job_shop_with_a_choice_has_a_finite_radius_for_flow_time(seed):
    rng = random.Random(seed)
    routes = [rng.choices("ABC", k=rng.randint(1, 3)) for _ in range(rng.randint(2, 3))]
    shop = ss.Instance.job_shop(routes, [[rng.randint(0, 4) for _ in route] for route in routes])
    shared = any(set(one) & set(other) for one, other in combinations(routes, 2))
    assume(shared and any(shop.lower))
    ours = ss.solve(shop, objective="flow_time").schedule
    assert ss.stability_radius(ours, objective="flow_time").value <= max(shop.lower)


@cases
@given(shops(objectives=("makespan",), setups=0))
def test_relative_radii(case):
    shop, oracle, plans, p, _ = case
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
    # Theorem 14: outside J0, the arcs are the pairs that (5.8) or (5.9) orders, with ties broken.
    bounds = dict(zip(shop.jobs, np.hstack([lower, lower + extra]).tolist()))
    for v, w in permutations([job for job in shop.jobs if len(set(bounds[job])) > 1], 2):
        (_, av2, bv1, _), (aw1, _, _, bw2) = bounds[v], bounds[w]
        if bv1 <= min(av2, aw1) or bw2 <= min(aw1, av2):
            assert (v, w) in arcs or (w, v) in arcs
        else:
            assert (v, w) not in arcs
    classes = {(True, False): "early", (False, True): "late", (False, False): "either", (True, True): "equal"}
    for job, (a1, a2, b1, b2) in bounds.items():  # section 5.1
        assert job in order.classes[classes[b1 <= a2, b2 <= a1]]
    assert not any((b, a) in arcs for a, b in arcs)
    # Theorem 14: a job that is surely early goes before one that is surely late, or has a longer first time.
    early, late = (lower + extra)[:, 0] < lower[:, 1], (lower + extra)[:, 1] < lower[:, 0]
    for u, v in permutations(range(len(rows)), 2):
        if early[u] and (late[v] or (early[v] and lower[u, 0] + extra[u, 0] < lower[v, 0])):
            assert (shop.jobs[u], shop.jobs[v]) in arcs
    assert set(order.arcs()) <= arcs
    # Theorems 15, 17 and 18: with ties broken it is transitive and has no circuit.
    assert all((a, d) in arcs for a, b in arcs for c, d in arcs if b == c)
    # Theorem 19, Corollary 14: any two arcs are linked.
    assert all(b == c or a == d or {(a, d), (c, b)} & arcs for (a, b), (c, d) in combinations(arcs, 2))


def test_theorem_29_an_order_that_is_optimal_once_has_that_scenario_as_its_box():
    """The first order is optimal only at (2, 2). Formula (11) keeps a job without a range at its time."""
    box = ss.stability_box(ss.Instance.single_machine([2, 1], [3, 2]).schedule(["J1", "J2"]))
    assert not box.empty and box.dimension == 0
    fixed = ss.stability_box(ss.Instance.single_machine([1, 2]).schedule(["J1", "J2"]))
    assert [fixed.range(job) for job in ("J1", "J2")] == [(1, 1), (2, 2)]


ONE_MACHINE = st.lists(st.tuples(st.integers(1, 5), st.integers(0, 4)), min_size=2, max_size=4)


def one_machine(rows):
    return ss.Instance.single_machine([a for a, _ in rows], [a + extra for a, extra in rows])


@cases
@given(ONE_MACHINE, st.data())
def test_2010_corollary_1_an_order_is_optimal_throughout_its_box(rows, data):
    shop = one_machine(rows)
    p = [data.draw(st.integers(a, b)) for a, b in zip(shop.lower, shop.upper)]
    order = sorted(range(len(p)), key=p.__getitem__)
    box = ss.stability_box(shop.schedule(shop.jobs[j] for j in order))
    for corner in product(*(box.range(job) or [time] for job, time in zip(shop.jobs, p))):
        assert [corner[j] for j in order] == sorted(corner)


@settings(max_examples=60)
@given(ONE_MACHINE)
def test_property_2_some_largest_box_has_the_job_with_the_higher_ratios_first(rows):
    shop = one_machine(rows)
    boxes = {order: ss.stability_box(shop.schedule(order)) for order in permutations(shop.jobs)}
    sizes = {
        o: (box.dimension, -box.points, box.relative_volume) for o, box in boxes.items() if not box.empty
    }
    largest = [order for order, size in sizes.items() if size == max(sizes.values())]
    for (i, a, b), (v, c, d) in permutations(zip(shop.jobs, shop.lower, shop.upper), 2):
        if a < c and b < d:
            assert any(order.index(i) < order.index(v) for order in largest)
