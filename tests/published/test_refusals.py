"""No published function ignores a set-up, and all of them can be reached from `stabsched`."""

import inspect
import subprocess
import sys

import pytest

import stabsched as ss
from stabsched import published

ONE = ss.Instance.single_machine([1, 4], setups={"M1": {("J1", "J2"): 9}})
TWO = ss.Instance.flow_shop([[1, 5], [4, 2]], setups={"M1": {("J1", "J2"): 9}})
FIRST_ONLY = ss.Instance.flow_shop([[1, 5], [4, 2]], setups={"M2": {(None, "J2"): 1}})


def functions(module):
    """The module's public functions whose first argument is a shop, a schedule or several schedules."""
    return [
        function
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__.startswith(module.__name__)
        and not name.startswith("_")
        and first_argument(function) in ("instance", "shop", "schedule", "schedules")
    ]


def first_argument(function):
    return next(iter(inspect.signature(function).parameters))


CASES = [
    (function, shop)
    for module, shops in [
        (published, [TWO, FIRST_ONLY]),
        (published.two_machines, [TWO, FIRST_ONLY]),
        (published.single_machine, [ONE]),
    ]
    for function in functions(module)
    for shop in shops
    if function is not published.schedules
]


@pytest.mark.parametrize(("function", "shop"), CASES)
def test_a_set_up_is_refused_with_the_reason(function, shop):
    plan = shop.schedule(shop.jobs)
    argument = {"schedule": plan, "schedules": [plan]}.get(first_argument(function), shop)
    with pytest.raises(ss.InputError, match=r"has set-ups, and .*Use solve"):
        function(argument)


def test_every_algorithm_is_among_those_cases():
    assert len({function for function, _ in CASES}) == 17


def test_enumeration_keeps_the_set_ups():
    plans = published.schedules(TWO)
    assert len(plans) == 4 and all(plan.instance is TWO for plan in plans)
    assert min(plan.value() for plan in plans) == 11


@pytest.mark.parametrize("function", sorted({function for function, _ in CASES}, key=lambda f: f.__name__))
def test_the_wrong_kind_of_argument_is_refused(function):
    with pytest.raises(ss.InputError, match=r"Expected|Give one or more schedules"):
        function("ft06")


def test_the_modules_need_no_import_of_their_own():
    code = "import stabsched as ss; ss.published.two_machines.algorithm_1; ss.published.single_machine.stabox"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
