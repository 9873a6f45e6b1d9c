import pytest

import stabsched as ss
from stabsched.published.single_machine import maxstabox, stabox
from tests.oracles import single_machine as oracle
from tests.single_machine.cases import any_order, plan, positions, shops


def test_stabox_agrees_with_brute_force():
    for jobs, shop, rng in shops(1, 500, 5, least_time=1):
        order = any_order(jobs, rng)
        ranges = oracle.box(jobs, order)
        assert stabox(plan(shop, order)) == (ranges and {shop.jobs[j]: span for j, span in ranges.items()})


def test_maxstabox_agrees_with_brute_force():
    for jobs, shop, rng in shops(2, 400, 4, least_time=1):
        order = positions(maxstabox(shop, rule=rng.choice(["lower", "upper"])))
        dimension, points, _, share = oracle.measures(jobs, oracle.box(jobs, order))
        assert (dimension, -points, share) == oracle.largest(jobs), jobs


def test_one_sort_finds_as_large_a_box_as_the_tree():
    for jobs, shop, _ in shops(3, 400, 10, fewest=6, least_time=1):
        slow, fast = ss.stability_box(maxstabox(shop)), ss.largest_stability_box(shop)
        sizes = [(box.dimension, box.points, box.relative_volume) for box in (slow, fast)]
        assert sizes[0] == sizes[1], jobs


def test_the_rule_orders_jobs_without_a_range():
    shop = ss.Instance.single_machine([1, 3, 4, 6], [9, 8, 7, 20])
    assert maxstabox(shop, rule="lower").order == ("J1", "J2", "J3", "J4")
    assert maxstabox(shop, rule="upper").order == ("J1", "J3", "J2", "J4")


@pytest.mark.parametrize(
    ("shop", "options", "words"),
    [
        (ss.Instance.single_machine([1] * 30, [2] * 30), {"most_vertices": 500}, "largest_stability_box"),
        (ss.Instance.single_machine([1] * 501), {}, "up to 500 jobs"),
        (ss.Instance.single_machine([1, 0], [2, 2]), {}, "J2 has a time or weight of 0"),
        (ss.Instance.single_machine([1, 1], release=[0, 1]), {}, "no release dates"),
        (ss.Instance.single_machine([1]), {"rule": "SL"}, "no rule 'SL'"),
    ],
)
def test_refusals(shop, options, words):
    with pytest.raises(ss.InputError, match=words):
        maxstabox(shop, **options)
