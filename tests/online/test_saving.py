"""A day as a file."""

import copy
import json
import pickle
import random
from fractions import Fraction
from pathlib import Path

import pytest

import stabsched as ss
from stabsched.online import unfold
from tests.online.cases import state
from tests.oracles import two_machines as oracle
from tests.two_machines.cases import job_shop

SAMPLE = Path(__file__).with_name("day-version-1.json")  # never rewrite it: files like it must go on loading


def test_a_file_of_version_1_loads_whole_and_carries_on(tmp_path):
    day = ss.read(SAMPLE)
    assert day.instance == ss.Instance.job_shop(
        [["Säge", None, "Drill"], ["Drill", "Säge"], ["Säge", "Drill"]],
        [[2, 1, 3], [4, 2], [3, "1/3"]],
        [[4, 2, 5], [6, 3], [5, 2]],
        jobs=["Door", "=Lid", "Box"],
        weights=[1, 2, 0.5],
        release=[0, 0, 1],
        due=[12, 10, 14],
        precedences=[(("Door", 1), ("Box", 2))],
        setups={"Säge": {("Door", "Box"): 1}},
    )
    assert (day.instance.unit, day.objective, day.now) == ("min", "tardiness", Fraction(7, 2))
    assert day.running == {"Drill": "=Lid", "Door, step 2": "Door"} and day.bounds.upper[-1] == 3
    ss.write(day, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_bytes()) == json.loads(SAMPLE.read_bytes())
    for _ in unfold(day, day.bounds.upper):
        pass
    assert day.schedule.sequences["Drill"][:2] == ("=Lid", "Box") and day.p == day.bounds.upper


def test_two_machines_keep_their_decisions_through_files_and_pickles(tmp_path):
    for seed in range(40):
        _, shop = job_shop(seed, 8)
        p, day = shop.scenario(oracle.draw(random.Random(seed), shop.lower, shop.upper)), ss.Execution(shop)
        while not day.done:
            ss.write(day, tmp_path / "day.json")
            day = ss.read(tmp_path / "day.json") if seed % 4 else pickle.loads(pickle.dumps(copy.copy(day)))
            next(unfold(day, p))
        assert state(day) == state(ss.simulate(shop, p))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "version 2 .* Update stabsched"),
        ('"now": "7/2"', '"now": 1', "damaged .*cannot have run"),
        ('"now": "7/2",', "", "damaged .*lacks 'now'"),
        ('"operation": 0', '"operation": 1', "damaged .*no schedule"),
        ('"objective": "tardiness"', '"objective": 5', "damaged .*no objective"),
        ("\n}\n", "", "damaged"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(tmp_path, old, new, message):
    text = SAMPLE.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "day.json").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(ss.InputError, match=f"day.json: .*{message}"):
        ss.read(tmp_path / "day.json")


def test_a_day_is_not_saved_as_a_table(tmp_path):
    with pytest.raises(ss.InputError, match=r"End the name with \.json"):
        ss.write(ss.Execution(ss.load("three-jobs")), tmp_path / "day.csv")
    assert not list(tmp_path.iterdir())
