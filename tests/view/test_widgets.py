"""The widgets' logic, driven through their controls with no browser."""

import json
import threading
from datetime import datetime
from fractions import Fraction

import ipywidgets
import pytest

import stabsched as ss
from stabsched.model.clock import OutOfTime, timed
from stabsched.view.widgets.canvas import Frame, Panel
from stabsched.view.widgets.views import figure


def everything_in(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from everything_in(child)


def press(widget, label):
    (button,) = (
        w for w in everything_in(widget) if isinstance(w, ipywidgets.Button) and label in w.description
    )
    button.click()


def upload(explorer, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    explorer.upload.value = [file | {"last_modified": datetime(2020, 1, 1)}]


@pytest.mark.parametrize(
    ("name", "options", "view"),
    [
        ("repair-bench", {}, "box"),
        ("dental-lab", {}, "j_solution"),
        ("bakery", {}, "radius"),
        ("three-jobs", {"objective": "flow_time"}, "radius"),
        ("three-jobs", {"x": ("J1", 1)}, "map"),
        ("three-jobs", {"view": "dominant_set"}, "dominant_set"),
    ],
)
def test_the_view_suits_the_shop(name, options, view):
    explorer = ss.explore(ss.load(name), **options)
    assert explorer.view.value == view
    assert explorer.result is not None and explorer.instance == ss.load(name)


def test_the_overall_slider_keeps_the_midpoints_and_comes_back_exactly():
    shop = ss.load("example-2009")
    explorer = ss.explore(shop)
    given = explorer.uncertainty.value
    for percent in (0, 1, 60):
        explorer.uncertainty.value = percent
        assert explorer.instance.midpoint == shop.midpoint
        assert explorer.result.count() == ss.j_solution(explorer.instance).count()
        assert explorer.times[0].value[1] == pytest.approx(float(explorer.instance.upper[0]), abs=0.06)
    explorer.uncertainty.value = given
    assert explorer.instance == shop


def test_range_sliders_do_not_echo_what_code_sets():
    explorer, live = ss.explore(ss.load("example-2009")), []
    slider = explorer.times[0]
    explorer._waking.join()
    slider.observe(lambda change: change.new is False and live.append(False), "continuous_update")
    slider.value = 1, 6  # the reader's own drag stays live
    assert live == []
    explorer.uncertainty.value = 0
    explorer._waking.join()
    assert live == [False] and slider.continuous_update


def test_fixed_times_widen_evenly():
    shop = ss.Instance.single_machine([20, 40])
    explorer = ss.explore(shop)
    explorer.uncertainty.value = 5
    assert explorer.instance == shop.widen(0.05)


def test_a_range_slider_changes_only_the_end_that_moved():
    shop = ss.Instance.single_machine(["1/3", 2], [1, 3])
    explorer = ss.explore(shop)
    explorer.times[0].value = explorer.times[0].value[0], 0.1 + 0.2 + 1
    assert (explorer.instance.lower, explorer.instance.upper) == ([Fraction(1, 3), 2], [1.3, 3])
    press(explorer, "Reset")
    assert explorer.instance == shop and explorer.times[0].value[1] == 1


def test_many_times_share_one_slider():
    shop = ss.load("bike-paint")
    explorer = ss.explore(shop)
    for op in range(shop.size):
        explorer.picker.value = op
    assert len(explorer.times) == 1 and explorer.instance == shop
    explorer.times[0].value = 1, 2
    assert explorer.instance == shop.with_bounds([*shop.lower[:-1], 1], [*shop.upper[:-1], 2])


def test_one_machine_has_an_order_and_weights():
    shop = ss.load("example-2010")
    explorer = ss.explore(shop, schedule=shop.jobs)
    assert (explorer.result.dimension, explorer.result.volume) == (4, 8)
    press(explorer, "Earlier")
    assert explorer.result.schedule.order == shop.jobs
    press(explorer, "Later")
    press(explorer, "Later")
    assert explorer.result.schedule.order[:3] == ("J2", "J3", "J1") and explorer.result.empty
    explorer.weights[5].value = 5000
    press(explorer, "Midpoint order")
    assert explorer.result.schedule.order[0] == "J6" and explorer.instance.weights[5] == 5000
    explorer.weights[5].value = -1
    assert "J6: the weight is -1" in explorer._problem.value and explorer.weights[5].value == 5000


def test_remembered_answers_follow_the_sliders():
    explorer = ss.explore(ss.load("joinery"))
    for change in (
        lambda: setattr(explorer.uncertainty, "value", 5),
        lambda: setattr(explorer.times[8], "value", (6, 8)),
        lambda: setattr(explorer.objective, "value", "max_lateness"),
    ):
        explorer.wait()
        change()
        plan = ss.solve(explorer.instance, objective=explorer.objective.value).schedule
        assert explorer.result.schedule == plan
        assert explorer.result.value == ss.stability_radius(plan, objective=explorer.objective.value).value


@pytest.mark.parametrize("name", ["joinery", "three-jobs", "repair-bench"])
def test_the_radius_within_the_bounds_is_the_engine_s(name):
    explorer = ss.explore(ss.load(name), view="radius")
    for percent in (0, 1, 3, 5, 10, 30, 60):
        explorer.uncertainty.value = percent
        expected = figure(ss.stability_radius(explorer.result.schedule, within_bounds=True))
        assert explorer._frame.figures["radius within the bounds"] == expected


def test_the_dominant_set_can_be_browsed():
    explorer = ss.explore(ss.load("example-2010"), view="dominant_set")
    assert explorer.result.count() == explorer.member.max == 16
    explorer.member.value = 16
    explorer.wait()
    assert "Member 16," in explorer._canvas.frame and "Members 11 to 16" in explorer._canvas.frame
    explorer.uncertainty.value = 0
    assert explorer.result.count() == explorer.member.value == 1


def test_errors_show_in_the_widget_and_go_away():
    explorer = ss.explore(ss.load("three-jobs"), view="radius", schedule=["J1", "J2", "J3"])
    assert "not optimal" in explorer.sentence and json.loads(explorer._canvas.frame)["error"]
    explorer.view.value = "regret"
    assert explorer.result.value > 0 and not json.loads(explorer._canvas.frame)["error"]


def test_an_upload_replaces_the_shop_unless_it_is_wrong():
    explorer = ss.explore(ss.load("three-jobs"))
    upload(explorer, "wrong.csv", b"job,lower,upper\n<b>,5,3\n")
    assert "&lt;b&gt;" in explorer._problem.value and explorer.instance == ss.load("three-jobs")
    upload(explorer, "../mine.csv", b"job;lower;upper\nA;1,5;3\nB;4;5\n")
    assert explorer.instance == ss.Instance.single_machine([1.5, 4], [3, 5], jobs=["A", "B"])
    assert explorer.result.dimension == 2 and not explorer._problem.value


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"view": "box"}, "no view"),
        ({"objective": "max_lateness"}, "due dates"),
        ({"time_limit": -1}, "time limit"),
        ({"x": ("J9", 1)}, "no job"),
    ],
)
def test_wrong_options_are_refused(options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.explore(ss.load("three-jobs"), **options)


def test_large_shops_keep_their_sentence_or_are_refused():
    explorer = ss.explore(ss.Instance.flow_shop([[k, 500] for k in range(300)]))
    assert explorer.result.count() == 1 and "up to 200 jobs" in explorer.sentence
    for widget in (ss.explore, ss.play):
        with pytest.raises(ss.InputError, match="takes up to"):
            widget(ss.Instance.flow_shop([[1, 2]] * 1001))


def endless(started):
    def work():
        with timed("Search", None) as clock:
            try:
                while True:
                    clock.check("<going>")
                    started.set()
                    threading.Event().wait(0.01)
            except OutOfTime:
                yield Frame("bounds so far")

    return work


def test_the_latest_request_wins():
    panel, started = Panel(), threading.Event()
    panel._request(endless(started))
    started.wait()
    for k in range(5):
        panel._request(lambda k=k: iter([Frame(str(k))]))
    assert panel.sentence == "4"


def test_cancel_shows_what_the_search_has():
    panel, progress = Panel(), threading.Event()
    panel._progress.observe(lambda change: "&lt;going&gt;" in change.new and progress.set(), "value")
    panel._request(endless(threading.Event()))
    assert progress.wait(60)
    panel._cancel.click()
    assert panel.sentence == "bounds so far" and panel._progress.value == ""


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
