import json
import re
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, permutations
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pandas as pd
import pytest

import stabsched as ss
from stabsched.report.map_cells import CELLS
from stabsched.report.scenario_map import scenario_map
from stabsched.view.charts import draw, regions, render, vega
from stabsched.view.charts.altair_charts import altair

HOSTILE = ["</script><b>", "a\"b'c\\d", "__proto__", "constructor", "datum.x]", "Säge & 007"]


def marks(spec, kind=None):
    """The rows of every layer with this mark."""
    if "mark" in spec:
        return [spec["data"]["values"]] if kind in (None, spec["mark"]["type"]) else []
    return [
        rows
        for key in ("layer", "vconcat", "hconcat")
        for part in spec.get(key, ())
        for rows in marks(part, kind)
    ]


def words(chart):
    """The text that the picture shows. It parses as XML only if all names were escaped."""
    tree = ElementTree.fromstring(ss.charts.svg(chart))
    assert not [node for node in tree.iter() if node.tag.endswith(("}script", "}b", "}a", "}image"))]
    return "\n".join(tree.itertext())


def every_chart(jobs=None, machines=None):
    flow = ss.Instance.flow_shop(
        [[3, 9], [4, 8], [5, 5], [9, 4], [8, 3], [7, 7]], jobs=jobs, machines=machines
    ).widen(0.2)
    one = ss.Instance.single_machine([3, 4, 5, 9, 8, 7], jobs=jobs).widen(0.1)
    plan, worst = ss.solve(flow).schedule, flow.schedule(flow.jobs[::-1])
    results = [plan, ss.solve(one), ss.stability_radius(ss.solve(one).schedule), ss.max_regret(worst)]
    results += [ss.dominance(flow), ss.dominance(one), ss.j_solution(flow), ss.dominant_set(one)]
    results += [ss.largest_stability_box(one), ss.Execution(flow), ss.simulate(flow)]
    others = [ss.charts.bounds(flow, flow.upper), ss.charts.mixed_graph(flow), ss.charts.digraph(plan)]
    return [
        *(result.chart() for result in results),
        *others,
        ss.charts.scenario_map(one, one.jobs[0], one.jobs[2]),
    ]


def test_names_stay_text_in_every_chart():
    for chart in every_chart(HOSTILE, ["<i>saw", "toString"]):
        text = words(chart)
        assert "</script><b>" in text and "__proto__" in text


def test_every_chart_is_valid_and_has_tooltips_and_axis_titles():
    for chart in every_chart():
        spec = json.dumps(chart.to_dict(validate=True), allow_nan=False)
        assert '"tooltip"' in spec and "http" not in spec.replace(alt.SCHEMA_URL, "")
        assert not re.search(r'"axis": \{(?!"title": ")', spec)


def test_a_gantt_chart_shows_the_times_and_the_critical_path():
    plan = ss.Instance.flow_shop([[3, 4], [5, 2]]).schedule(["J1", "J2"])
    bars, path = (
        [(r["Job"], r["Machine"], r["x"], r["x2"]) for r in rows] for rows in marks(draw.picture(plan), "bar")
    )
    assert bars == [("J1", "M1", 0, 3), ("J1", "M2", 3, 7), ("J2", "M1", 3, 8), ("J2", "M2", 8, 10)]
    assert path == [bars[0], bars[2], bars[3]]
    assert "makespan 3" in words(plan.gantt([1, 1, 1, 1]))


def test_a_regret_shows_both_schedules_in_its_scenario():
    regret = ss.max_regret(ss.load("example-2009").schedule(["J2", "J1", "J3", "J4", "J5", "J6", "J7"]))
    ours, rival = (rows[0]["x"] for rows in marks(draw.picture(regret), "rule"))
    assert (ours, ours - rival) == (regret.schedule.value(regret.scenario), 1)


def test_forty_five_jobs_can_be_told_apart():
    shop = ss.load("bike-paint")
    assert len(set(vega.colours(45))) == 45
    assert set(shop.jobs) <= set(words(ss.solve(shop).chart()).split("\n"))
    order = ss.dominance(shop)
    boxes = {row["Job"]: row for row in marks(draw.picture(order), "rect")[1]}
    assert all(boxes[u]["y2"] < boxes[v]["y"] or boxes[u]["x2"] < boxes[v]["x"] for u, v in order.arcs())
    tall = {row["Job"]: row for row in marks(draw.picture(order, height=2000), "rect")[1]}
    assert all(tall[u]["y2"] < tall[v]["y"] for u, v in order.arcs())
    for a, b in combinations(boxes.values(), 2):
        assert a["x2"] < b["x"] or b["x2"] < a["x"] or a["y2"] < b["y"] or b["y2"] < a["y"]


def test_a_gantt_chart_of_6000_operations_draws():
    shop = ss.Instance.flow_shop(np.random.default_rng(0).integers(1, 100, (300, 20)))
    data, _ = shop.schedule(shop.jobs).gantt()._repr_mimebundle_()
    assert max(map(len, data[render.MIME]["datasets"].values())) == 6000
    assert data["image/png"].startswith("iVBOR")


def test_a_result_shows_its_sentence_with_its_picture_unless_huge():
    small, huge = (ss.solve(ss.Instance.single_machine(np.arange(1, n))) for n in (4, 50_000))
    data, _ = small._repr_mimebundle_()
    assert (
        data["text/plain"] == " ".join(data[render.MIME]["title"]["text"]) == "The optimal flow time is 10."
    )
    assert huge._repr_mimebundle_() == {"text/plain": str(huge)}
    with pytest.raises(ss.InputError, match="to_frame"):
        huge.chart()


def test_the_box_is_drawn_on_the_ratio_intervals():
    shop = ss.load("example-2010")
    (rows,) = marks(draw.picture(ss.stability_box(shop.schedule(shop.jobs))), "bar")
    ranges = {row["Job"]: (row["x"], row["x2"]) for row in rows if row["part"] == "Range in the box"}
    assert ranges == {"J1": (90, 100), "J2": (60, 80), "J3": (40, 50), "J6": (10, 20)}


@pytest.mark.parametrize(
    "shop",
    [
        ss.Instance.single_machine([0]),
        ss.Instance.single_machine([0, 0, 1], [0, 2, 1], weights=[1, 2, 0]),
        ss.Instance.single_machine([1e-9, 1e9], [2e-9, 3e9]),
        ss.Instance.flow_shop([[0, 0], [0, 0]]),
        ss.Instance.job_shop([[None], [None, None]], [[1], [2, 3]]),
        ss.Instance.job_shop([["A"], ["B"]], [[1], [2]], due=[-1, 5]),
        ss.Instance.job_shop([["A", "A"], ["A"]], [[1, "1/3"], [2]], release=[0, 9]),
    ],
    ids=repr,
)
def test_odd_shops_draw_in_every_view(shop):
    plan = ss.solve(shop).schedule
    for chart in (plan.gantt(), ss.charts.bounds(shop), ss.charts.mixed_graph(shop), ss.charts.digraph(plan)):
        assert "NaN" not in ss.charts.svg(chart)
    explorer = ss.explore(shop)
    for _, view in explorer.view.options:
        explorer.view.value = view
        assert explorer.result is not None, explorer.sentence
        json.dumps(explorer._frame.spec, allow_nan=False)
        assert "NaN" not in ss.charts.svg(altair(explorer._frame.spec))


@pytest.mark.parametrize("objective", ["makespan", "flow_time", "max_lateness"])
def test_each_cell_of_a_map_names_an_optimal_schedule(objective):
    shop = ss.Instance.flow_shop([[3, 4], [5, 2], [4, 4]], weights=[1, 2, 1], due=[9, 7, 14]).widen(0.2)
    orders = list(permutations(shop.jobs))
    everything = [shop.schedule({"M1": first, "M2": second}) for first in orders for second in orders]
    plan = ss.solve(shop, objective=objective).schedule
    found = scenario_map(
        shop, ("J1", "M1"), ("J2", 2), objective=objective, schedule=plan, window=((0, 12), (0, 6))
    )
    assert found.proven and len(found.schedules) > 1
    for row, column in np.random.default_rng(0).integers(CELLS, size=(40, 2)).tolist():
        p = list(shop.midpoint)
        p[0], p[3] = Fraction(12 * column + 6, CELLS), Fraction(6 * row + 3, CELLS)
        best, owner = (
            min(s.value(p, objective) for s in everything),
            found.schedules[found.owner[row, column]],
        )
        assert owner.value(p, objective) == best
        assert (owner == plan) == (plan.value(p, objective) == best)


def test_a_map_draws_the_bounds_and_the_ball():
    shop = ss.load("three-jobs")
    plan = shop.schedule({"M1": ["J3", "J1", "J2"], "M2": ["J2", "J3", "J1"]})
    found = scenario_map(shop, ("J1", 1), ("J2", "M2"), schedule=plan)
    _, (bounds,), (ball,) = marks(regions.picture(found), "rect")
    assert (list(bounds.values()), list(ball.values())) == ([3, 5, 5, 7], [2.5, 5.5, 4.5, 7.5])
    assert "no ball" in words(ss.charts.scenario_map(shop, ("J1", 1), ("J2", 1), schedule=shop.jobs))


@pytest.mark.parametrize(
    ("x", "window", "message"),
    [
        ("J1", None, "fits 2"),
        (("J1", 3), None, "fits 0"),
        (("J2", 1), None, "Both axes"),
        (("J1", 1), (1, 2), "window"),
    ],
)
def test_a_map_refuses_wrong_axes(x, window, message):
    with pytest.raises(ss.InputError, match=message):
        ss.charts.scenario_map(ss.load("three-jobs"), x, ("J2", "M2"), window=window)


def test_charts_can_be_restyled_and_combined_and_stay_offline():
    settings = (
        alt.renderers.active,
        alt.data_transformers.active,
        alt.data_transformers.options,
        alt.theme.active,
    )
    gantt = ss.solve(ss.load("example-2009")).chart()
    plain = alt.Chart(pd.DataFrame({"x": range(6000)})).mark_tick().encode(x="x")
    own = ss.charts.offline(plain)
    styled = gantt.properties(width=300).configure_axis(grid=False)
    for chart in (
        styled,
        gantt.interactive(),
        gantt | gantt,
        gantt & plain,
        own + plain,
        own.facet(row="x:Q").transform_filter("datum.x < 2"),
    ):
        assert set(chart._repr_mimebundle_()[0]) == {render.MIME, "image/png", "text/plain"}
    assert styled._repr_mimebundle_()[0][render.MIME]["config"]["axis"]["grid"] is False
    assert type(plain) is alt.Chart
    assert settings == (
        alt.renderers.active,
        alt.data_transformers.active,
        alt.data_transformers.options,
        alt.theme.active,
    )


def test_charts_and_widgets_load_on_first_use():
    code = (
        "import sys, stabsched as ss; assert 'altair' not in sys.modules; ss.charts.svg; ss.explore.__name__"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
