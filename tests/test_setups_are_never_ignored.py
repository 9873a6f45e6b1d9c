"""The one- and two-machine methods hand a shop with set-ups to the general search, or say why not."""

from itertools import permutations, product

import pytest

import stabsched as ss
from stabsched import single_machine, two_machines

# Smith's rule and Johnson's would both run J1 first, whatever the times. The set-up makes that wrong.
SETUPS = {"M1": {("J1", "J2"): 9}}
ONE = ss.Instance.single_machine([1, 4], [2, 5], setups=SETUPS)
TWO = ss.Instance.flow_shop([[1, 5], [4, 2]], [[2, 6], [5, 3]], setups=SETUPS)


def cost(shop, order, p):
    """The flow time on one machine, or the makespan on two, of one job order."""
    setup = 9 if tuple(order) == ("J1", "J2") else 0
    first, second = (shop.jobs.index(job) for job in order)
    if shop is ONE:
        return 2 * p[first] + setup + p[second]
    return p[2 * first] + max(setup + p[2 * second], p[2 * first + 1]) + p[2 * second + 1]


@pytest.mark.parametrize("shop", [ONE, TWO], ids=["one machine", "two machines"])
def test_general_questions_count_the_set_up(shop):
    ours, best = permutations(shop.jobs)
    solution = ss.solve(shop, shop.lower)
    assert (solution.schedule.order, solution.value) == (best, cost(shop, best, shop.lower))
    losses = [cost(shop, ours, p) - cost(shop, best, p) for p in product(*zip(shop.lower, shop.upper))]
    assert min(losses) > 0 and ss.max_regret(shop.schedule(ours)).value == max(losses)
    assert ss.max_regret(shop.schedule(best)).value == 0
    assert [member.order for member in ss.dominant_set(shop)] == [best]
    assert ss.stability_radius(shop.schedule(best), within_bounds=True).value == float("inf")
    with pytest.raises(ss.InputError, match="not optimal"):
        ss.stability_radius(shop.schedule(ours))


def of_plan(function, *more):
    return lambda shop: function(shop.schedule(shop.jobs), *more)


REFUSALS = {
    "ss.dominance, one machine": (ONE, ss.dominance),
    "ss.dominance, two machines": (TWO, ss.dominance),
    "ss.j_solution": (TWO, ss.j_solution),
    "ss.largest_stability_box": (ONE, ss.largest_stability_box),
    "ss.stability_box": (ONE, of_plan(ss.stability_box)),
    "single_machine.SafeOrders": (ONE, lambda shop: single_machine.SafeOrders.of(shop, None)),
    "single_machine.dominance": (ONE, single_machine.dominance),
    "single_machine.dominant_set": (ONE, single_machine.dominant_set),
    "single_machine.largest_stability_box": (ONE, single_machine.largest_stability_box),
    "single_machine.max_regret": (ONE, of_plan(single_machine.max_regret, None, None)),
    "single_machine.smith": (ONE, lambda shop: single_machine.smith(shop, shop.lower)),
    "single_machine.stability_box": (ONE, of_plan(single_machine.stability_box)),
    "single_machine.stability_radius": (ONE, of_plan(single_machine.stability_radius, ONE.lower)),
    "two_machines.SubsetSearch": (
        TWO,
        lambda shop: two_machines.SubsetSearch(None).below(shop, 1, shop.schedule(shop.jobs), 1, None),
    ),
    "two_machines.as_jackson": (TWO, of_plan(two_machines.as_jackson)),
    "two_machines.dominance": (TWO, two_machines.dominance),
    "two_machines.is_jackson": (TWO, of_plan(two_machines.is_jackson)),
    "two_machines.j_solution": (TWO, two_machines.j_solution),
    "two_machines.jackson": (TWO, two_machines.jackson),
    "two_machines.max_regret": (TWO, of_plan(two_machines.max_regret)),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_special_methods_say_why_they_do_not_apply(name):
    shop, ask = REFUSALS[name]
    with pytest.raises(ss.InputError, match=r"it has set-up times.*dominant_set"):
        ask(shop)


def test_no_function_of_the_two_packages_is_left_out():
    for package in (single_machine, two_machines):
        prefix = package.__name__.removeprefix("stabsched.")
        functions = {f"{prefix}.{name}" for name in package.__all__ if name.islower() and name != "obstacle"}
        assert functions <= set(REFUSALS)
