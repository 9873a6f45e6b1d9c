"""Lemmas 17 to 22 and Algorithms 1 and 2 never accept a wrong order, and appendix C's cases for them."""

import random
from collections import Counter
from itertools import permutations

import numpy as np
import pytest

import stabsched as ss
from stabsched.published import two_machines as paper
from stabsched.published.two_machines import Job
from tests.oracles import two_machines as oracle
from tests.two_machines.cases import flow_jobs, flow_shop, numbers, pairs


def some_jobs(rng, count):
    lows = [(rng.randint(0, 9), rng.randint(0, 9)) for _ in range(count)]
    return [Job(a, a + rng.randint(0, 3), b, b + rng.randint(0, 3)) for a, b in lows]


def corners(jobs):
    return oracle.corners([x for job in jobs for x in job[::2]], [x for job in jobs for x in job[1::2]])


def regret(order, jobs):
    routes, scenarios = [[0, 1]] * len(jobs), corners(jobs)
    values = {o: oracle.makespans(routes, [o, o], scenarios) for o in permutations(range(len(jobs)))}
    return (values[tuple(order)] - np.min(list(values.values()), axis=0)).max()


def second_machine(jobs, work):
    """At each corner: when the first machine ends, when the second does after `work`, and their totals."""
    for times in map(pairs, corners(jobs).tolist()):
        yield sum(t[0] for t in times), oracle.flow_makespan(range(len(jobs) + 1), [(0, work), *times]), times


def test_under_lemmas_17_to_19_the_second_machine_is_never_idle():
    accepted = Counter()
    for seed in range(400):
        rng = random.Random(seed)
        jobs, other = some_jobs(rng, 3), rng.choice([0, rng.randint(0, 25)])
        if other == 0:
            jobs[0] = Job(0, 1, rng.randint(5, 25), 25)
        verdicts = {17: paper.lemma_17(jobs, other), 18: paper.lemma_18(jobs[:1], jobs[1:], other)}
        verdicts[19] = other == 0 and paper.lemma_19(jobs[:1], jobs[1:])
        for lemma in (lemma for lemma, holds in verdicts.items() if holds):
            accepted[lemma] += 1
            for order in permutations(jobs) if lemma == 17 else [jobs, [jobs[0], jobs[2], jobs[1]]]:
                for _, end, times in second_machine(order, other):
                    assert end == max(other, times[0][0] * (lemma != 17)) + sum(t[1] for t in times)
    assert min(accepted[lemma] for lemma in (17, 18, 19)) > 20


def test_under_lemmas_20_to_22_a_conflict_set_adds_nothing():
    accepted = Counter()
    for seed in range(1000):
        rng = random.Random(seed)
        order, work = some_jobs(rng, rng.randint(2, 3)), rng.randint(0, 9)
        following = Job(rng.randint(0, 15), 15, 1, 1)
        ends = list(second_machine(order, work))
        never_idle = all(end == work + sum(t[1] for t in times) for _, end, times in ends)
        assert paper.lemma_20(order, work) == never_idle
        soon_free = all(two <= one + following.a1 for one, two, _ in second_machine(order, 0))
        assert paper.lemma_22(order, following) == soon_free
        if paper.lemma_21(order, following, work):
            assert all(two <= one + following.a1 for one, two, _ in ends)
        accepted.update({20: never_idle, 21: paper.lemma_21(order, following, work), 22: soon_free})
    assert min(accepted.values()) > 20


def test_algorithm_1_accepts_no_order_with_regret():
    beyond_theorem_12 = 0
    for seed in range(700):
        jobs = flow_jobs(seed, 4)
        jobs = [(0, 0, 9, 10), *jobs[:3]] if seed % 3 == 0 else jobs
        result = paper.algorithm_1(flow_shop(jobs))
        assert result.schedule.order == sum(result.groups, ())
        assert result.proven or not oracle.theorem_12(jobs) or any(len(set(job)) == 1 for job in jobs)
        if result.proven:
            assert regret(numbers(result.schedule.order), jobs) == 0
            beyond_theorem_12 += not oracle.theorem_12(jobs)
    assert beyond_theorem_12 > 20


def test_algorithm_2_proves_only_what_holds_whatever_comes(monkeypatch):
    used = Counter()

    def counted(name, lemma):
        return lambda *args: used.update({name: (holds := lemma(*args))}) or holds

    for name in ("lemma_20", "lemma_21", "lemma_22"):
        monkeypatch.setattr(paper, name, counted(name, getattr(paper, name)))
    for seed in range(1200):
        rng = random.Random(seed)
        jobs = some_jobs(rng, 5) if seed % 2 else [Job(*job) for job in flow_jobs(seed)]
        jobs[0] = jobs[0]._replace(a1=20, b1=21, a2=20, b2=22) if seed % 4 == 1 else jobs[0]
        shop = flow_shop(jobs)
        times = pairs(p := oracle.draw(rng, shop.lower, shop.upper))
        result = paper.algorithm_2(shop, p)
        assert result.value == oracle.flow_makespan(numbers(result.schedule.order), times)
        assert result.optimum == oracle.flow_optimum(times)
        assert result.value == result.optimum or not result.proven
        used["proven on-line"] += result.proven and result.decisions > 0
    assert min(used.values()) > 5


def test_algorithm_2_does_not_look_ahead():
    for seed in range(300):
        rng = random.Random(seed)
        shop = flow_shop(some_jobs(rng, 7))
        p, other = (oracle.draw(rng, shop.lower, shop.upper) for _ in range(2))
        plan = paper.algorithm_2(shop, p).schedule
        starts, k = list(plan.times(p)[0]), rng.randrange(7)
        moment = starts[2 * numbers(plan.order)[k]]
        mixed = [
            x if start < moment or (start == moment and x == 0) else y
            for x, y, start in zip(p, other, starts)
        ]
        early = sum(start < moment for start in starts[::2])
        assert paper.algorithm_2(shop, mixed).schedule.order[:early] == plan.order[:early]


def test_lemmas_18_and_19_have_their_ranges_swapped():
    jobs = [Job(1, 1, 1, 2), Job(1, 3, 5, 6), Job(1, 2, 7, 7)]
    assert jobs[0].b1 <= sum(job.a2 for job in jobs)  # with the ranges swapped
    assert regret((0, 1, 2), jobs) > 0 and regret((0, 2, 1), jobs) > 0
    assert not paper.lemma_19(jobs[:1], jobs[1:]) and not paper.lemma_18(jobs[:1], jobs[1:], 0)
    assert paper.algorithm_1(flow_shop(jobs)).groups == (("J1",), ("J2", "J3"))


def test_our_copys_bounds_on_the_second_machine_miss():
    # J1 leaves M2 at 3. J2 runs there from 3 to 9, and J3, which leaves M1 at 6, from 9 to 16.
    jobs = [Job(1, 1, 2, 2), Job(2, 2, 6, 6), Job(3, 3, 7, 7)]
    assert oracle.flow_makespan(range(3), [job[::2] for job in jobs]) == 16
    assert 3 + max(jobs[1].a2, 6 - 3) + jobs[1].a2 + jobs[2].a2 > 16  # our copy's lower bound
    assert 3 + jobs[1].b2 < 16  # our copy's upper bound
    assert paper.backlog(jobs[1:], spent=6 - 3) == (16 - 6, 16 - 6)


@pytest.mark.parametrize(
    ("lemma", "jobs"),
    [
        (20, [(1, 1, 3, 3), (2, 3, 4, 4), (2, 3, 4, 4), (9, 9, 9, 10), (9, 9, 1, 3), (9, 9, 1, 3)]),
        (21, [(1, 1, 1, 2), (3, 4, 4, 5), (3, 4, 4, 5), (9, 9, 9, 10), (9, 9, 1, 3), (9, 9, 1, 3)]),
    ],
)
def test_lemmas_20_and_21_settle_only_the_set_at_hand(lemma, jobs):
    jobs = [Job(*job) for job in jobs]
    assert paper.lemma_20(jobs[1:3], 3) if lemma == 20 else paper.lemma_21(jobs[1:3], jobs[3], 2)
    shop = flow_shop(jobs)
    result = paper.algorithm_2(shop, [*shop.lower[:-1], 3])
    assert (result.settled, result.decisions, result.proven) == (1, 2, False)
    assert result.value > result.optimum


def test_the_algorithms_stop_where_the_prose_says():
    # A day whose every decision was settled is proven before it ends, which is step 11.
    shop = flow_shop([(1, 1, 3, 3), (2, 3, 4, 4), (2, 3, 4, 4)])
    result = paper.algorithm_2(shop)
    assert (result.settled, result.decisions, result.proven) == (1, 1, True)
    assert not paper.algorithm_1(shop).proven


def test_other_shops_and_times_are_refused():
    with pytest.raises(ss.InputError, match="two-machine flow shop"):
        paper.algorithm_1(ss.load("three-jobs"))
    with pytest.raises(ss.InputError, match="at most 10,000 jobs"):
        paper.algorithm_1(ss.Instance.flow_shop(np.ones((10_001, 2))))
    with pytest.raises(ss.InputError, match="outside its bounds"):
        paper.algorithm_2(ss.Instance.flow_shop([[1, 2]]), [1, 3])
