"""Shops too large for the oracle's programmes, where the witness search branches deeply.

Every schedule is still listed, and evaluated in thousands of scenarios.
"""

import os
from graphlib import TopologicalSorter

import numpy as np
import pytest

import stabsched as ss
from tests.oracles.general import Shop


def values(oracle, plan, days):
    arcs = oracle.all_arcs(plan)
    before, end = {op: [a for a, b in arcs if b == op] for op in oracle.ops}, {}
    for op in TopologicalSorter(before).static_order():
        end[op] = days[:, oracle.ops.index(op)] + np.max(
            [0 * days[:, 0], *(end[a] for a in before[op])], axis=0
        )
    ends = np.array([end[op] for op in oracle.last])
    return oracle.weights @ ends if oracle.objective == "flow_time" else ends.max(axis=0)


@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
@pytest.mark.parametrize("seed", range(int(os.environ.get("STABSCHED_CASES", "400")) // 100))
def test_no_scenario_escapes(seed, objective):
    rng = np.random.default_rng(seed)
    jobs, machines = [(4, 3), (3, 5), (5, 2)][seed % 3]
    routes = [[f"M{m + 1}" for m in rng.permutation(machines)] for _ in range(jobs)]
    lower = rng.integers(0, 12, (jobs, machines))
    upper, weights = lower + rng.integers(0, 5, lower.shape), rng.integers(1, 2 + seed % 2 * 3, jobs)
    shop = ss.Instance.job_shop(routes, lower, upper, weights=weights)
    oracle = Shop(routes, lower, upper, weights, None, None, [], objective)
    # In quarters: mostly corners, and some points between.
    days = 4 * lower.ravel() + (upper - lower).ravel() * rng.choice(
        [0, 0, 0, 1, 2, 3, 4, 4, 4], (4000, shop.size)
    )

    def plain(schedule):
        queues = {m: [int(job[1:]) - 1 for job in names] for m, names in schedule.sequences.items()}
        return {m: [(j, routes[j].index(m)) for j in queue] for m, queue in queues.items()}

    optimum = np.min([values(oracle, plan, days) for plan in oracle.schedules()], axis=0)
    members = ss.dominant_set(shop, objective=objective, time_limit=None)
    table = np.array([values(oracle, plain(member), days) for member in members])
    assert members.proven and members.minimal and np.array_equal(table.min(axis=0), optimum)

    first = next(iter(members))
    regret = ss.max_regret(first, objective=objective, time_limit=None)
    assert regret.value * 4 >= (table[0] - optimum).max()
    radius = ss.stability_radius(first, objective=objective, within_bounds=True, time_limit=None)
    assert (
        radius.value
        == ss.stability_radius(first, objective=objective, within_bounds=True, among=members).value
    )
