import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import stabsched as ss
from tests.oracles import single_machine as oracle
from tests.single_machine.cases import any_order, plan, positions, shops

RULES = ("midpoint", "lower", "upper")


def test_boxes_agree_with_brute_force():
    for jobs, shop, rng in [*shops(1, 1800, 4), *shops(6, 200, 6)]:
        order = any_order(jobs, rng)
        box, ranges = ss.stability_box(plan(shop, order)), oracle.box(jobs, order)
        found = box.dimension, box.points, box.volume, box.relative_volume
        assert box.empty == (ranges is None), jobs
        assert [box.range(job) for job in shop.jobs] == [(ranges or {}).get(j) for j in range(len(jobs))]
        if box.empty:
            assert (*found, box.log_relative_volume, box.optimal_everywhere) == (0, 0, 0, 0, -math.inf, False)
            continue
        assert found == oracle.measures(jobs, ranges), jobs
        assert box.log_relative_volume == pytest.approx(math.log(box.relative_volume), abs=1e-9)
        assert box.optimal_everywhere == (oracle.regret_by_corners(jobs, order) == 0)


def test_inside_its_range_and_only_there_a_job_has_its_place_in_some_optimal_order():
    for jobs, shop, rng in shops(2, 120, 4):
        order = any_order(jobs, rng)
        box, k = ss.stability_box(plan(shop, order)), rng.randrange(len(jobs))
        job, span = order[k], box.range(shop.jobs[order[k]])
        same_place = [o for o in oracle.orders(jobs) if o[k] == job and set(o[:k]) == set(order[:k])]
        for time in oracle.critical_times(jobs, job) * (not box.empty):
            days = oracle.corners([(time, time, 0) if j == job else row for j, row in enumerate(jobs)])
            safe = all(
                min(oracle.flow(jobs, o, p) for o in same_place) == oracle.optimum(jobs, p) for p in days
            )
            assert safe == (span is not None and span[0] <= time <= span[1])


def test_largest_boxes_agree_with_brute_force():
    for jobs, shop, rng in [*shops(3, 1950, 4), *shops(4, 50, 5, fewest=5)]:
        box = ss.largest_stability_box(shop, rule=rng.choice(RULES))
        assert (box.dimension, -box.points, box.relative_volume) == oracle.largest(jobs), jobs
        assert not box.empty


@pytest.mark.parametrize("rule", RULES)
def test_jobs_without_a_range_follow_the_rule_in_a_member_of_the_dominant_set(rule):
    for jobs, shop, _ in shops(5, 300, 12):
        box, times = ss.largest_stability_box(shop, rule=rule), getattr(shop, rule)
        free = [j for j in positions(box.schedule) if box.range(shop.jobs[j]) is None]
        assert all(oracle.may_precede(jobs, i, times[i], j, times[j]) for i, j in pairwise(free)), jobs
        assert box.schedule in ss.dominant_set(shop)


@pytest.mark.parametrize(
    ("order", "dimension", "volume", "share"),
    [("123456", 4, 8, Fraction(1, 27)), ("123465", 3, 1, Fraction(1, 18)), ("124563", 2, 1, Fraction(1, 3))],
)
def test_the_corrected_worked_example(order, dimension, volume, share):
    box = ss.stability_box(ss.load("example-2010").schedule([f"J{j}" for j in order]))
    assert (box.dimension, box.volume, box.relative_volume, box.range("J4")) == (
        dimension,
        volume,
        share,
        None,
    )


def test_decimal_ratios_tie():
    shop = ss.Instance.single_machine([0.3, 0.9], weights=[0.1, 0.3])
    for order in (["J1", "J2"], ["J2", "J1"]):
        assert ss.stability_box(shop.schedule(order)).optimal_everywhere
        assert ss.stability_radius(shop.schedule(order)).value == 0
    assert ss.dominant_set(shop).count() == 1


def test_the_longer_of_two_gaps_that_floats_cannot_tell_apart_wins():
    for excess, span in ((1, (0, 1)), (-1, (1, 2))):
        middle = 1 + Fraction(excess, 10**30)
        box = ss.largest_stability_box(ss.Instance.single_machine([0, middle], [2, middle]))
        assert box.range("J1") == tuple(middle if end == 1 else end for end in span)


def chain(count):
    """Each job overlaps its neighbours, and keeps the middle third of its interval."""
    return ss.Instance.single_machine(2 * np.arange(count), 2 * np.arange(count) + 3)


@pytest.mark.parametrize(("count", "words"), [(3, "4/27"), (7, "about 0.00183"), (12, "about 7.53e-6")])
def test_the_sentence_gives_the_relative_volume_in_few_digits(count, words):
    assert str(ss.largest_stability_box(chain(count))).endswith(f"The relative volume is {words}.")


def test_volumes_do_not_underflow():
    box = ss.largest_stability_box(chain(5000))
    assert box.relative_volume == Fraction(4, 3**5000)
    assert box.log_relative_volume == pytest.approx(math.log(4) - 5000 * math.log(3), rel=1e-12)
    assert str(box).endswith("The relative volume is about 9.9e-2386.")


def test_a_volume_too_long_to_write_names_the_logarithm():
    rng = np.random.default_rng(0)
    lower = 2 * np.arange(60_000) + rng.uniform(0, 0.5, 60_000)
    box = ss.largest_stability_box(ss.Instance.single_machine(lower, lower + 3))
    with pytest.raises(ss.InputError, match="log_relative_volume"):
        _ = box.relative_volume
    assert -80_000 < box.log_relative_volume < -60_000


def test_the_table_is_in_running_order():
    frame = ss.stability_box(
        ss.load("example-2010").schedule(["J2", "J1", "J3", "J4", "J5", "J6"])
    ).to_frame()
    assert frame.job.tolist() == ["J2", "J1", "J3", "J4", "J5", "J6"]
    assert frame.range_lower.isna().tolist() == [True, True, False, True, True, False]
    assert frame.iloc[-1].tolist() == ["J6", 160, 4, 16, 8, 16]
    assert ss.stability_box(chain(3).schedule(["J3", "J2", "J1"])).to_frame().range_upper.isna().all()


@pytest.mark.parametrize(
    ("lower", "upper", "order", "words"),
    [
        ([5, 2], [9, 4], "12", "optimal in no scenario"),
        ([5, 2], [9, 4], "21", "optimal in every scenario"),
        ([5, 2], [9, 6], "12", "no job is sure of its place"),
        ([2, 2], [6, 6], "12", "For 2 uncertain jobs it is a single point."),
        ([2, 4], [8, 5], "21", "1 of the 2 jobs has a range"),
    ],
)
def test_sentences(lower, upper, order, words):
    shop = ss.Instance.single_machine(lower, upper)
    assert words in str(ss.stability_box(shop.schedule([f"J{j}" for j in order])))


@pytest.mark.parametrize(
    "question", [ss.largest_stability_box, lambda s: ss.stability_box(s.schedule(s.jobs))]
)
@pytest.mark.parametrize(
    ("shop", "words"),
    [
        (ss.Instance.single_machine([1, 2], release=[0, 3]), "J2 has the release date 3"),
        (ss.Instance.single_machine([1, 2], precedences=[(("J1", 1), ("J2", 1))]), "puts J1 before J2"),
        (ss.Instance.single_machine([1, 2], weights=[1, 0], jobs=["Cut", "Sand"]), "Sand has weight 0"),
        (ss.Instance.flow_shop([[1, 2]]), "has 2 machines"),
        (ss.Instance.job_shop([["A"], ["A", None]], [[1], [1, 1]]), "J2 is not a single operation"),
        (ss.Instance.job_shop([["A"], [None]], [[1], [1]]), "J2 is not a single operation"),
    ],
)
def test_the_box_says_why_it_does_not_apply(question, shop, words):
    with pytest.raises(ss.InputError, match=words):
        question(shop)


@pytest.mark.parametrize("bad", [-1, None, math.nan, math.inf])
@pytest.mark.parametrize("column", ["lower", "upper", "weights"])
def test_a_bad_number_names_its_job(column, bad):
    with pytest.raises(ss.InputError, match="Sand"):
        columns = {"lower": [1, 2], "upper": [3, 4], "weights": [1, 1]} | {column: [2, bad]}
        ss.Instance.single_machine(**columns, jobs=["Cut", "Sand"])


def test_unknown_rules_and_jobs_are_named():
    with pytest.raises(ss.InputError, match="no rule 'SL'"):
        ss.largest_stability_box(chain(2), rule="SL")
    with pytest.raises(ss.InputError, match="no job 'J9'"):
        ss.largest_stability_box(chain(2)).range("J9")


def test_a_contested_end_goes_to_the_job_that_the_rule_puts_nearest():
    # J1 and J2 both start at 1, and J3 and J4 both end at 9. Nothing else is private.
    box = ss.largest_stability_box(ss.Instance.single_machine([1, 1, 4, 2], [5, 3, 9, 9]))
    assert [box.range(job) for job in ("J1", "J2", "J3", "J4")] == [None, (1, 1), (9, 9), None]
    assert box.schedule.order == ("J2", "J1", "J4", "J3")
