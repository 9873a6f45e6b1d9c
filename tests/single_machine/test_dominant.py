import math
from itertools import islice, permutations

import numpy as np
import pytest

import stabsched as ss
from tests.oracles import single_machine as oracle
from tests.single_machine.cases import plan, positions, scenario, shops


def test_smiths_rule_is_optimal():
    for jobs, shop, rng in shops(1, 500, 5):
        p = scenario(jobs, rng)
        solution = ss.solve(shop, p)
        assert solution.proven
        assert solution.value == oracle.flow(jobs, positions(solution.schedule), p) == oracle.optimum(jobs, p)


def test_sets_agree_with_brute_force():
    for jobs, shop, rng in [*shops(2, 1900, 4), *shops(3, 100, 5, fewest=5)]:
        found, needed = ss.dominant_set(shop), oracle.needed_orders(jobs)
        assert sorted(map(positions, found)) == sorted(needed), jobs
        assert (found.count(), found.proven, found.minimal) == (len(needed), True, True)
        assert (found.single, found.all_orders) == (
            len(needed) == 1,
            len(needed) == math.factorial(len(jobs)),
        )
        order = tuple(rng.sample(range(len(jobs)), len(jobs)))
        assert (plan(shop, order) in found) == (order in needed)

        p = scenario(jobs, rng)
        best = positions(found.best(p))
        assert best in needed
        assert oracle.flow(jobs, best, p) == oracle.optimum(jobs, p)

        member = rng.choice(sorted(needed))
        day = list(shop.inside(found.witness(plan(shop, member))))
        assert all(oracle.flow(jobs, member, day) < oracle.flow(jobs, o, day) for o in needed - {member}), (
            jobs
        )


def test_a_job_dominates_another_if_it_goes_first_in_every_needed_order():
    for jobs, shop, _ in shops(4, 500, 5):
        relation, needed = ss.dominance(shop), oracle.needed_orders(jobs)
        for u, v in permutations(range(len(jobs)), 2):
            always = all(order.index(u) < order.index(v) for order in needed)
            assert relation.precedes(shop.jobs[u], shop.jobs[v]) == always, jobs


def test_the_worked_example():
    shop = ss.load("example-2010")
    assert ss.dominant_set(shop).count() == 16
    arcs = {("J1", "J3"), ("J1", "J4"), ("J2", "J3"), ("J2", "J4"), ("J4", "J5"), ("J4", "J6")}
    assert set(ss.dominance(shop).arcs()) == arcs


def test_fixed_jobs_of_equal_ratio_stay_together():
    found = ss.dominant_set(ss.Instance.single_machine([3, 4, 4], [5, 4, 4]))
    assert {member.order for member in found} == {("J1", "J2", "J3"), ("J2", "J3", "J1")}


def test_a_huge_set_is_never_listed():
    rng = np.random.default_rng(0)
    shop = ss.Instance.single_machine(rng.uniform(10, 99, 20_000), weights=rng.uniform(1, 9, 20_000)).widen(
        0.1
    )
    found = ss.dominant_set(shop)
    first, second = islice(found, 2)
    assert found.count() is None
    assert first != second
    assert found.best(found.witness(second)) == second


def test_a_scenario_outside_the_bounds_is_refused_by_name():
    with pytest.raises(ss.InputError, match="J2 on M1: the time 9 lies outside"):
        ss.dominant_set(ss.Instance.single_machine([1, 2], [3, 4])).best([1, 9])


def test_a_table_of_members_stops_at_its_limit():
    found = ss.dominant_set(ss.load("example-2010"))
    table = found.to_frame(limit=3)
    assert list(table.M1) == [", ".join(member.order) for member in islice(found, 3)]
    assert len(found.to_frame()) == 16


def test_dominance_in_words():
    def words(lower, upper):
        return str(ss.dominance(ss.Instance.single_machine(lower, upper)))

    assert words([1, 3], [2, 4]).startswith("No jobs are in conflict")
    assert words([1, 2, 8, 9], [3, 4, 8, 9]).endswith("2 of the 4 jobs, and leave 1 conflict set of 2 jobs.")
    assert words([1, 1, 5, 5, 5], [2, 2, 6, 6, 6]).endswith("2 conflict sets, the largest of 3 jobs.")
