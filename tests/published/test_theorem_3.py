"""The survey's test for an infinite radius, against brute force."""

import math
import random

import pytest

import stabsched as ss
from stabsched import published
from tests.oracles import published as oracle


def shop_of(routes, **keywords):
    return ss.Instance.job_shop(routes, [[1] * len(route) for route in routes], **keywords)


def test_it_agrees_with_brute_force():
    rng, answers = random.Random(3), []
    while len(answers) < 600:
        machines = rng.choice([["A", "B"], ["A", "B", "C"], ["A", "B", "C", "D", None]])
        routes = [rng.choices(machines, k=rng.randint(1, 4)) for _ in range(rng.randint(2, 4))]
        steps = [machine for route in routes for machine in route]
        if any(steps) and len(steps) <= 7 and max(map(steps.count, machines)) <= 4:
            shop = shop_of(routes)
            answers.append(published.theorem_3(shop))
            assert answers[-1] == oracle.always_optimal(shop), routes
    assert 150 < sum(answers) < 450


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        (["AAB", "B"], True),  # only the second step is directly before B
        (["ABA", "A"], True),  # it leaves A before it comes back
        (["BAC", "A"], False),  # it comes to A before it leaves: condition (2)
        (["BA", "CA"], False),  # two operations lead to A: condition (1)
        (["AB", "AC"], False),
        (["ABC"], True),
    ],
)
def test_each_condition(routes, expected):
    shop = shop_of(list(map(list, routes)))
    best = min(plan.value(objective="makespan") for plan in published.schedules(shop))
    optima = [plan for plan in published.schedules(shop) if plan.value(objective="makespan") == best]
    assert published.theorem_3(shop) is expected
    assert any(published.radius(plan, objective="makespan") == math.inf for plan in optima) is expected


def test_it_takes_a_large_shop():
    assert published.theorem_3(shop_of([["shared"]] * 5000 + [["shared", "own"]]))


@pytest.mark.parametrize("keywords", [{"release": [0, 1]}, {"precedences": [(("J1", 1), ("J2", 1))]}])
def test_it_is_for_job_shops(keywords):
    with pytest.raises(ss.InputError, match="without release dates or added precedences"):
        published.theorem_3(shop_of([["A"], ["B"]], **keywords))
