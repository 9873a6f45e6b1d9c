"""Johnson's and Jackson's rules, dominance and J-solutions."""

import math
import random
from itertools import islice, pairwise, permutations, product

import numpy as np
import pytest

import stabsched as ss
from stabsched import two_machines as two
from tests.oracles import two_machines as oracle
from tests.two_machines.cases import flow_jobs, flow_shop, job_shop, numbers, pairs, plan_of


def orders_of(solution):
    return [numbers(member.order) for member in solution]


def has_equal_job(jobs):
    return any(len(set(job)) == 1 for job in jobs)


def test_the_2009_example():
    shop = ss.load("example-2009")
    order = two.dominance(shop)
    arcs = {(1, 4), (1, 5), (1, 6), (2, 3), (2, 4), (2, 5), (2, 6), (3, 7), (4, 7), (5, 7), (6, 7)}
    assert order.arcs() == [(f"J{u}", f"J{v}") for u, v in sorted(arcs)]
    assert sum(all(o.index(u) < o.index(v) for u, v in arcs) for o in permutations(range(1, 8))) == 54
    solution = two.j_solution(shop)
    assert solution.count() == len(set(solution)) == 33
    assert solution.proven and solution.minimal and not solution.single and not solution.all_orders
    assert min(two.max_regret(member).value for member in solution) == 1


def test_jackson_is_optimal():
    for seed in range(200):
        routes, shop = job_shop(seed)
        plan = two.jackson(shop, shop.upper)
        assert two.is_jackson(plan)
        assert plan.value(shop.upper) == oracle.optima(routes, np.array([list(shop.upper)]))[0]


def test_inequality_5_1_is_no_comparator():
    times = [(4, 5), (1, 1), (2, 6)]
    assert all(oracle.is_johnson(pair, times) for pair in [(0, 1), (1, 2)])
    assert oracle.flow_makespan([0, 1, 2], times) == 16
    assert two.jackson(ss.Instance.flow_shop(times)).value() == 14


def test_dominance_is_theorem_14():
    for seed in range(600):
        jobs = flow_jobs(seed, 7)
        shop = flow_shop(jobs)
        order, everyone = two.dominance(shop), range(len(jobs))
        before = {(u, v) for u, v in product(everyone, repeat=2) if order.precedes(shop.job(u), shop.job(v))}
        assert all(oracle.may_precede(jobs[u], jobs[v]) and (v, u) not in before for u, v in before)
        if not has_equal_job(jobs):
            allowed = {
                frozenset((u, v))
                for u, v in permutations(everyone, 2)
                if oracle.may_precede(jobs[u], jobs[v])
            }
            assert set(map(frozenset, before)) == allowed
        direct = {
            (u, v) for u, v in before if not any((u, w) in before and (w, v) in before for w in everyone)
        }
        assert list(map(numbers, order.arcs())) == sorted(direct)
        blocks = list(map(numbers, order.blocks))
        assert sorted(sum(blocks, ())) == list(everyone)
        assert all(set(product(one, other)) <= before for one, other in pairwise(blocks))
        for block in blocks:  # none can be split
            ranked = sorted(block, key=lambda v: sum((u, v) in before for u in block))
            assert not any(set(product(ranked[:k], ranked[k:])) <= before for k in range(1, len(block)))


@pytest.mark.parametrize("seeds", [range(500), range(500, 1000)])
def test_j_solutions_cover_and_are_minimal(seeds):
    for seed in seeds:
        jobs, rng = flow_jobs(seed), random.Random(seed)
        shop = flow_shop(jobs)
        solution = two.j_solution(shop)
        members = orders_of(solution)
        assert len(set(members)) == len(members) == solution.count()
        assert solution.single == (len(members) == 1) == oracle.theorem_12(jobs)
        assert solution.all_orders == (len(members) == math.factorial(len(jobs)))
        assert solution.minimal or has_equal_job(jobs)
        for _ in range(4):
            p = oracle.draw(rng, shop.lower, shop.upper)
            best = numbers(solution.best(p).order)
            assert best in members and oracle.is_johnson(best, pairs(p))
        for member in rng.sample(members, min(len(members), 6)):
            witness = solution.witness(map(shop.job, member))
            assert witness is not None or not solution.minimal
            if witness is not None:
                times = pairs(shop.inside(witness))
                assert [order for order in members if oracle.is_johnson(order, times)] == [member]


def test_membership_agrees_with_iteration():
    for seed in range(200):
        shop = flow_shop(flow_jobs(seed, 4))
        solution = two.j_solution(shop)
        assert {order for order in permutations(shop.jobs) if order in solution} == {
            m.order for m in solution
        }


def test_counts_of_larger_conflict_sets():
    for seed in range(120):
        rng = random.Random(seed)
        jobs = [
            (rng.randint(0, 3), rng.randint(3, 5), rng.randint(0, 3), rng.randint(3, 5)) for _ in range(6)
        ]
        line = two.j_solution(flow_shop(jobs)).line
        count = sum(line.positions(order) is not None for order in permutations(range(6)))
        assert line.count() == count and line.all_orders == (count == 720)


def test_a_job_shop_is_the_product_of_its_routes():
    for seed in range(1, 400, 2):
        (routes, shop), rng = job_shop(seed, 6), random.Random(seed)
        solution, order = two.j_solution(shop), two.dominance(shop)
        members = list(solution)
        sides = [[job for job, route in enumerate(routes) if route == way] for way in ([0, 1], [1, 0])]

        def times_of(p, shop=shop):
            return [list(p[start:end]) for start, end in pairwise(shop.first)]

        def follows_jackson(member, p, sides=sides):
            times, plan = times_of(p), plan_of(member)
            return all(oracle.is_johnson(plan[m][: len(sides[m])], times) for m in (0, 1))

        lower, upper = times_of(shop.lower), times_of(shop.upper)
        flows = [
            ss.Instance.flow_shop([lower[j] for j in side], [upper[j] for j in side])
            for side in sides
            if side
        ]
        assert len(set(members)) == solution.count() == math.prod(two.j_solution(f).count() for f in flows)
        assert solution.all_orders == all(two.j_solution(flow).all_orders for flow in flows)
        p = shop.scenario(oracle.draw(rng, shop.lower, shop.upper))
        assert solution.best(p) in solution and follows_jackson(solution.best(p), p)
        member = rng.choice(members)
        assert member in solution and two.is_jackson(member)
        if solution.minimal:
            witness = shop.inside(solution.witness(member))
            assert [other for other in members if follows_jackson(other, witness)] == [member]
        for u, v in permutations(range(len(routes)), 2):
            if order.precedes(shop.job(u), shop.job(v)):
                assert routes[u] == routes[v] and len(routes[u]) == 2
                assert plan_of(member)[0].index(u) < plan_of(member)[0].index(v)
        assert all(order.precedes(*arc) for arc in order.arcs())
        assert sorted(sum(order.classes.values(), ())) == sorted(sum(order.blocks, ())) == sorted(shop.jobs)


def test_theorem_21_deletes_too_much_when_fixed_times_tie():
    jobs = [(1, 3, 2, 2), (2, 2, 2, 5), (3, 6, 2, 2)]
    assert sorted(orders_of(two.j_solution(flow_shop(jobs)))) == [(0, 1, 2), (1, 0, 2)]
    assert not oracle.is_johnson((1, 0, 2), [(1, 2), (2, 5), (3, 2)])


def test_definition_10_gives_a_circuit_with_an_equal_job():
    jobs = [(1, 2, 4, 6), (1, 1, 1, 1), (1, 1, 3, 5)]

    def by_number(v, w):
        return oracle.may_precede(jobs[v], jobs[w]) and (v < w or not oracle.may_precede(jobs[w], jobs[v]))

    assert by_number(0, 1) and by_number(1, 2) and by_number(2, 0)
    assert orders_of(two.j_solution(flow_shop(jobs))) == [(2, 0, 1)]


@pytest.mark.parametrize(
    ("job", "orders"),
    [((4, 7, 1, 6), [(1, 0)]), ((1, 6, 4, 7), [(0, 1)]), ((1, 6, 2, 7), [(1, 0), (0, 1)])],
    ids=["C", "D", "Remark 7"],
)
def test_theorem_16_places_an_equal_job(job, orders):
    assert orders_of(two.j_solution(flow_shop([job, (3, 3, 3, 3)]))) == orders


def test_theorem_13_needs_every_order():
    solution = two.j_solution(flow_shop([(k, 100 + k, 40 - k, 90 + k) for k in range(40)]))
    assert solution.all_orders and solution.count() == math.factorial(40)
    assert "rule out no order" in str(solution)


def test_a_large_shop_is_never_listed():
    shop = ss.Instance.flow_shop(np.random.default_rng(1).uniform(10, 1000, (20_000, 2))).widen(0.05)
    solution = two.j_solution(shop)
    members = list(islice(solution, 3))
    assert len(set(members)) == 3 and all(member in solution for member in members)
    assert solution.count() is None and "more orders than can be counted" in str(solution)
    assert solution.best(solution.witness(members[2])) == members[2]
    with pytest.raises(ss.InputError, match="too many to list"):
        two.dominance(flow_shop([(1, 2, 9, 9)] * 3000 + [(9, 9, 1, 2)] * 3000)).arcs()


def test_decimals_tie_exactly():
    shop = ss.Instance.flow_shop([[0.1, 9], ["3/10", 9]], [[0.1, 9], [0.4, 9]])
    assert two.j_solution(shop.with_bounds(shop.lower, [0.3, 9, 0.4, 9])).single


def test_strangers_are_no_members():
    shop = ss.load("example-2009")
    solution = two.j_solution(shop)
    order = solution.best().order
    assert {"M1": order, "M2": order[::-1]} not in solution and order[1:] not in solution
    with pytest.raises(ss.InputError, match="Only members"):
        solution.witness(order[::-1])
    with pytest.raises(ss.InputError, match="outside its bounds"):
        solution.best(shop.upper * 2)


@pytest.mark.parametrize("ask", [two.j_solution, two.dominance])
@pytest.mark.parametrize(
    ("shop", "why"),
    [
        (ss.Instance.flow_shop([[1, 2, 3]]), "3 machines"),
        (ss.Instance.single_machine([1, 2]), "1 machine"),
        (ss.Instance.flow_shop([[1, 2], [3, 4]], release=[0, 2]), "J2 has a release date"),
        (ss.Instance.job_shop([["A", "B", "A"]], [[1, 2, 3]]), "J1 visits a machine twice"),
        (ss.Instance.job_shop([["B"], ["A", "A"]], [[1], [2, 3]]), "J2 visits a machine twice"),
        (ss.Instance.job_shop([["A", None, "B"]], [[1, 2, 3]]), "needs no machine"),
        (ss.Instance.flow_shop([[1, 2], [3, 4]], precedences=[(("J1", 2), ("J2", 1))]), "precedences"),
    ],
)
def test_a_shop_that_does_not_qualify_is_told_why(ask, shop, why):
    with pytest.raises(ss.InputError, match=f"{why}.*dominant_set"):
        ask(shop)
