"""Days in small shops of every kind, beside an oracle that lists all schedules and scenarios."""

import copy
import math
import pickle
import random
from collections import Counter

import numpy as np
import pytest

import stabsched as ss
from tests.online.cases import CASES, Foreman, any_plan, logged, small_shop, state
from tests.oracles import online as oracle

FAR = [30, 200]  # how much longer an overdue operation is tried


def open_day(seed):
    shop, brute = small_shop(seed)
    plan = None if seed % 11 == 0 else any_plan(shop, random.Random(seed))
    return ss.Execution(shop, objective=brute.objective, schedule=plan, time_limit=None), brute


def still_possible(day, stated):
    """From the log alone: the whole times that each operation may take, and whether one is overdue."""
    starts, ends, choices, overdue = logged(day, "start"), logged(day, "finish"), [], False
    for op, (lower, upper) in enumerate(stated):
        elapsed = day.now - starts.get(op, day.now)
        if op in ends:
            choices.append([ends[op] - starts[op]])
        elif elapsed > upper:
            choices.append([elapsed, elapsed + 1, *(elapsed + more for more in FAR)])
            overdue = True
        else:
            choices.append(range(max(lower, elapsed), upper + 1))
    return oracle.scenarios(choices), overdue


def check_moment(day, brute, stated, search):
    times, overdue = still_possible(day, stated)
    starts, queues = logged(day, "start"), [queue.tolist() for queue in day.plan.queues]
    not_before = [starts.get(op, day.now) for op in brute.ops]
    ends = brute.ends(queues, times, not_before)
    assert all(np.all(ends[:, op] - times[:, op] == start) for op, start in starts.items())
    cost = brute.cost(ends)
    assert day.value_range == (cost.min(), math.inf if overdue else cost.max())
    assert day.finish_range == (ends.max(axis=1).min(), math.inf if overdue else ends.max())
    if not (search or day.proven):
        return
    worst, found = (cost - brute.optima(times)).max(), day.max_regret(None)
    if overdue and brute.objective in ("flow_time", "tardiness"):
        assert found.upper == math.inf and not day.proven
        return
    assert found.value == worst and (day.proven == (worst == 0) or day.done)
    if worst:
        there = np.array([list(found.scenario)], dtype=object)
        theirs = brute.ends([queue.tolist() for queue in found.competitor.queues], there)
        assert brute.cost(brute.ends(queues, there, not_before)) - brute.cost(theirs) == worst


@pytest.mark.parametrize("untidy", [False, True])
def test_every_day_is_feasible_and_every_figure_is_true(untidy):
    seen = Counter()
    for seed in range(CASES):
        day, brute = open_day(seed)
        foreman, rng = Foreman(day.instance, seed, untidy), random.Random(seed)
        while not day.done:
            check_moment(day, brute, foreman.bounds, search=rng.random() < 0.2)
            seen["waited"] += bool(day.outlook.waits)
            foreman.act(day)
        check_moment(day, brute, foreman.bounds, search=False)
        starts, ends, kinds = logged(day, "start"), logged(day, "finish"), Counter(e.kind for e in day.log)
        assert kinds["start"] == kinds["finish"] == day.instance.size and brute.feasible(starts, ends)
        assert [event.time for event in day.log] == sorted(event.time for event in day.log)
        assert day.p == foreman.p == [ends[op] - starts[op] for op in brute.ops]
        assert day.value == brute.cost(np.array([[ends[op] for op in brute.ops]]))[0]
        assert day.optimum == brute.optima(np.array([foreman.p]))[0]
        assert day.value == day.optimum or not day.proven
        assert day.value >= day.schedule.value(day.p, day.objective) and day.cut_short == 0
        seen += kinds + Counter(refused=foreman.refused, changes=sum("changes" in e.text for e in day.log))
    wanted = ["proof", "changes", "waited"] + (
        ["withdrawn", "cancelled", "revised", "refused"] if untidy else []
    )
    assert all(seen[what] for what in wanted), seen


def test_times_not_yet_known_change_no_decision():
    for seed in range(CASES):
        (shop, brute), rng = small_shop(seed), random.Random(seed)
        options = {"objective": brute.objective, "schedule": any_plan(shop, rng), "time_limit": None}
        p = [rng.randint(a, b) for a, b in zip(shop.lower, shop.upper)]
        day = ss.simulate(shop, p, **options)
        starts, ends = logged(day, "start"), logged(day, "finish")
        moment = rng.choice(list(ends.values()))
        other = [  # what has not ended by then may take anything that is still possible, with more digits too
            time
            if ends[op] < moment
            else rng.uniform(max(shop.lower[op], moment - starts[op]), shop.upper[op])
            for op, time in enumerate(p)
        ]
        again = ss.simulate(shop, other, **options)
        assert [e for e in day.log if e.time < moment] == [e for e in again.log if e.time < moment]


def test_a_saved_pickled_or_copied_day_carries_on_alike(tmp_path):
    def saved(day):
        ss.write(day, tmp_path / "day.json")
        return ss.read(tmp_path / "day.json")

    ways = [saved, saved, copy.copy, lambda day: pickle.loads(pickle.dumps(day)), copy.deepcopy]
    for seed in range(CASES // 2):
        day, _ = open_day(seed)
        twin, foremen = day, [Foreman(day.instance, seed, untidy=True) for _ in range(2)]
        while not day.done:
            twin = ways[seed % len(ways)](twin)
            before = state(day)
            assert state(twin) == before
            foremen[1].act(twin)
            assert state(day) == before
            foremen[0].act(day)
        assert state(saved(twin)) == state(day)
