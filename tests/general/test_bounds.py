"""The bounds and first schedules that are all a search has when time runs out."""

import pytest

import stabsched as ss
from stabsched.general.network import Network
from stabsched.general.optimum import Optimum
from stabsched.general.regret import RegretSearch
from stabsched.model.clock import Undecided, timed
from stabsched.model.exact import exact


def at_once(shop, objective):
    return ss.solve(shop, objective=objective, time_limit=0)


def priced(shop):
    net = Network(shop, "flow_time")
    best = Optimum(net, net.box(shop.midpoint))
    with timed("", None) as clock:
        best.by_prices(clock)
    return net.value(best.lower, best.times)


def test_flow_time_counts_heads_interruptions_and_tails():
    # M1 runs J1 from 0 to 1, J2 to 2 and J1 again to 5. The tails add 2 and 3.
    shop = ss.Instance.job_shop([["M1", None], [None, "M1", None]], [[4, 2], [1, 1, 3]])
    assert at_once(shop, "flow_time").lower == 2 + 5 + 2 + 3


def test_with_weights_the_bound_is_at_least_smiths():
    shop = ss.Instance.job_shop([["M1", None]] * 3, [[2, 1], [9, 1], [4, 1]], weights=[1, 5, 3])
    assert at_once(shop, "flow_time").lower == 3 * 5 + 5 * 14 + 1 * 16


def test_tardiness_matches_the_earliest_ends_with_the_earliest_dates():
    found = at_once(ss.Instance.single_machine([3, 3, 3, 1], due=[3, 3, 4, 50]), "tardiness")
    assert (found.lower, found.value) == (0 + 1 + 3, 0 + 3 + 5)


def test_a_first_schedule_keeps_colours_together():
    jobs = range(1, 13)
    setups = {(f"J{a}", f"J{b}"): 10 for a in jobs for b in jobs if a % 2 != b % 2}
    assert at_once(ss.Instance.single_machine([2] * 12, setups={"M1": setups}), "makespan").value == 34


@pytest.mark.parametrize("name", ["la01", "la02", "la03", "la04", "la05"])
def test_flow_time_bounds_of_lawrences_shops(benchmark_files, name):
    found_by_search = {"la01": 4833, "la02": 4459, "la03": 4151, "la04": 4259, "la05": 4072}[name]
    assert 0.9 * found_by_search <= priced(ss.read(benchmark_files / "jsplib" / name)) <= found_by_search


def test_prices_hold_for_long_numbers(benchmark_files):
    shop = ss.read(benchmark_files / "jsplib/ft06")
    assert 0.9 * 265 <= priced(shop.with_bounds(shop.midpoint * exact(1 / 3))) / exact(1 / 3) <= 265


def test_an_unfinished_regret_is_bounded_by_the_easiest_day(benchmark_files, monkeypatch):
    def give_up(search, clock):
        raise Undecided

    monkeypatch.setattr(RegretSearch, "by_tree", give_up)
    shop = ss.read(benchmark_files / "jsplib/ft06").widen(0.1)
    plan = ss.solve(shop, objective="flow_time", time_limit=None).schedule
    found = ss.max_regret(plan, objective="flow_time", time_limit=None)
    assert 0 < found.lower < found.upper == 265 * (exact(1.1) - exact(0.9))


def test_a_benchmark_with_set_ups(benchmark_files):
    assert ss.solve(ss.read(benchmark_files / "brucker-thiele/t2-ps05.dat"), time_limit=None).lower == 691
