"""The day player, without a browser."""

import pytest

import stabsched as ss
from stabsched.experiments import random_job_shop
from tests.online.cases import small_shop
from tests.view import specs
from tests.view.test_widgets import press


def picture(player, width=700):
    assert player.wait()
    return player._frame.drawn(width)[1]


@pytest.mark.parametrize("name", ["print-shop", "dental-lab", "example-2009"])
def test_the_player_runs_the_day_that_simulate_does(name):
    shop = ss.load(name)
    player, days = ss.play(shop), set()
    for _ in range(3):
        days.add(shop.inside(player.p))
        assert player.execution.log == ss.simulate(shop, player.p).log
        for step in range(shop.size + 1):
            player.step.value = step
            moment = player.result
            assert sum(event.kind == "finish" for event in moment.log) == step
            assert moment.bounds.inside(player.p) and moment.bounds.uncertain.sum() <= shop.size - step
        assert str(player.execution) in player.sentence
        press(player, "Another day")
    assert len(days) == 3


def test_the_player_marks_the_proof_and_reports_broken_bounds():
    shop = ss.load("example-2009")
    player = ss.play(shop, shop.upper)
    assert player.wait() and "proven at" not in player._canvas.frame
    press(player, "Go to the proof")
    assert "The plan is proven optimal" in player.sentence
    assert f"proven at {player.execution.proven_at}" in player._canvas.frame
    assert "outside its bounds" in ss.play(shop, shop.upper * 2, step=1).sentence


def test_the_regret_that_is_drawn_is_the_days_own():
    shop = random_job_shop(3, 3, "A", seed=1).widen(0.4)
    player = ss.play(shop, step=6, time_limit=None)
    drawn = specs.having(picture(player), "Regret", "line")
    moments = player._policy.moments[:7]
    regrets = [moment.outlook.max_regret(None).value for moment in moments]
    assert [row["x"] for row in drawn] == [float(moment.now) for moment in moments]
    assert all(row["y2"] <= float(regret) <= row["y"] for row, regret in zip(drawn, regrets))
    assert regrets[0] == ss.max_regret(moments[0].plan).value > regrets[-1]
    assert player.execution.log == ss.simulate(shop, player.p, time_limit=None).log


def test_the_reader_picks_the_jobs_and_is_compared():
    shop = ss.Instance.flow_shop([[1, 5], [3, 5], [5, 1]], [[2, 6], [4, 6], [6, 2]])
    player = ss.play(shop, shop.lower, mode="pick")
    assert "M1 is free" in player.sentence and "takes J1" in player.sentence
    for job in ("J3", "J2", "J3", "J2"):  # M1 chooses before J3 has reached M2
        player.pick(job)
    assert player.own.schedule.order == ("J3", "J2", "J1") and player.own.value == 18
    assert "You lost to the fixed plan by 6, and lost to the policy by 6." in player.sentence
    assert player._frame.figures == {
        "you": "18",
        "the fixed plan": "12",
        "the policy": "12",
        "hindsight": "12",
    }
    press(player, "Start again")
    press(player, "Follow the plan")
    assert "You tied with the fixed plan" in player.sentence
    with pytest.raises(ss.InputError, match="The day is over"):
        player.pick("J1")


@pytest.mark.parametrize("seed", [0, 1, 15, 21, 22])
def test_any_shop_can_be_played_both_ways(seed):
    shop, brute = small_shop(seed)
    player = ss.play(shop, objective=brute.objective, step=shop.size)
    assert str(player.execution) in player.sentence and specs.having(picture(player), "Regret")
    player.mode.value = "pick"
    while (choice := player._own_day().choice) is not None:
        player.pick(choice.ready[-1] if choice.ready else choice.planned)
    assert "You " in player.sentence and player.own.p == player.p
    assert player.own.value >= player.execution.optimum


def test_the_picture_fits_a_laptop():
    for shop in (ss.load("example-2009"), random_job_shop(6, 6, "A")):
        player = ss.play(shop, schedule=shop.jobs, time_limit=0, mode="pick")
        pictures = [picture(player)]
        press(player, "Follow the plan")
        for width, height, smallest in map(specs.measured, [*pictures, picture(player)]):
            assert width <= 700 and height <= 420 and smallest >= 11
