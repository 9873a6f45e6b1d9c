from itertools import combinations, permutations

import pytest

import stabsched as ss
from stabsched.model.differences import changed_places, changes, difference

SHOP = ss.Instance.single_machine([1] * 6, jobs=["a", "b", "c", "d", "e", "f"])


def longest_agreements(ours, other):
    """Every largest set of jobs that both orders run in the same order."""
    for size in range(len(ours), 0, -1):
        sets = [set(c) for c in combinations(ours, size) if tuple(j for j in other if j in c) == c]
        if sets:
            return sets


def test_changes_agree_with_brute_force():
    ours = SHOP.schedule(SHOP.jobs)
    for order in permutations(SHOP.jobs):
        other, agreements = SHOP.schedule(order), longest_agreements(SHOP.jobs, order)
        marked = changed_places(ours, other)
        assert {SHOP.jobs[op] for op in marked} == set(SHOP.jobs) - set.intersection(*agreements)
        assert marked == changed_places(other, ours)
        moves = [phrase.split() for phrase in changes(ours, other)]
        assert set(SHOP.jobs) - {mover for mover, _, _ in moves} in agreements
        for mover, side, passed in moves:  # each phrase is true of the other schedule, and false of ours
            assert (order.index(mover) < order.index(passed)) == (side == "before") == (mover > passed)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ("abcdef", "the same order of work"),
        ("bacdef", "b before a"),
        ("bcdefa", "a after f"),
        ("fabcde", "f before a"),
        ("fedcba", "f before e; e before d; d before c; and 2 more changes"),
    ],
)
def test_a_difference_in_words(order, words):
    assert difference(SHOP.schedule(SHOP.jobs), SHOP.schedule(list(order))) == words


def test_a_difference_names_machines_and_repeated_visits():
    shop = ss.Instance.flow_shop([[1, 1, 1]] * 2, machines=["Saw", "Drill", "Paint"])
    ours, swapped = shop.schedule(["J1", "J2"]), ["J2", "J1"]
    assert difference(ours, shop.schedule(swapped)) == "J2 before J1 on every machine"
    late = shop.schedule({"Saw": ["J1", "J2"], "Drill": swapped, "Paint": swapped})
    assert difference(ours, late) == "J2 before J1 on Drill and Paint"
    twice = ss.Instance.job_shop([["A", None, "A"], ["A"]], [[1, 1, 1], [1]])
    between = twice.schedule({"A": ["J1", "J2", "J1"]})
    assert difference(twice.schedule({"A": ["J1", "J1", "J2"]}), between) == "J2 before J1 (step 3)"
    with pytest.raises(ss.InputError, match="other jobs"):
        difference(ours, between)


def test_two_jobs_that_move_to_one_place_are_put_in_order():
    shop = ss.Instance.single_machine([1] * 5, jobs=list("ABCDE"))
    ours = shop.schedule(list("ABCDE"))
    assert changes(ours, shop.schedule(list("EDABC"))) == ["E before D", "D before A"]
    assert changes(ours, shop.schedule(list("CDEBA"))) == ["B after E", "A after B"]
