import json

import numpy as np
import pytest

import stabsched as ss


@pytest.mark.parametrize(
    "name", ["three-jobs", "example-2009", "example-2010", "joinery", "bakery", "dental-lab"]
)
def test_every_figure_is_about_the_schedule_to_run(name):
    shop = ss.load(name)
    report = ss.analyze(shop, time_limit=None)
    plan, regret = report.schedule, report.regret
    assert report.value == plan.value() == ss.solve(shop).value
    assert report.radius.value == ss.stability_radius(plan).value
    assert regret.value == ss.max_regret(plan).value
    assert report.always_optimal == (regret.value == 0) == (not report.influences)
    for item in report.influences:
        p = [
            item.midpoint if shop.operation(op) == item.operation else t
            for op, t in enumerate(regret.scenario)
        ]
        assert plan.value(p) - regret.competitor.value(p) == regret.value - item.effect
    assert "Not proven" not in str(report) and "What to do next" in str(report)
    assert shop.schedule(json.loads(report.to_json())["schedule"]) == plan


def test_unproven_parts_say_so():
    report = ss.analyze(ss.experiments.random_job_shop(10, 10, "A"), time_limit=0)
    assert report.always_optimal is None and str(report).count("Not proven") >= 4
    data = report.to_dict()
    assert not any(data[part]["proven"] for part in ("optimum", "radius", "regret", "dominant_set"))


def test_a_shop_too_large_for_one_part_gets_the_others():
    report = ss.analyze(ss.Instance.flow_shop(np.random.default_rng(0).integers(1, 99, (3000, 2))).widen(0.1))
    assert report.regret.proven and report.radius is None
    assert "at most 5,000 operations" in str(report)
