"""What programs written for version 1 read from a report. The samples are that version's own output."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import stabsched as ss

SAMPLES = sorted((Path(__file__).parent / "released").glob("*.json"))


@pytest.fixture(scope="module", params=SAMPLES, ids=lambda path: path.stem)
def case(request):
    """The old JSON, the shop, and today's report on the same schedule."""
    old = json.loads(request.param.read_text(encoding="utf-8"))
    shop = ss.load(request.param.stem.removesuffix("-reversed"))
    report = ss.analyze(shop, schedule=ss.read_schedule(request.param, shop), time_limit=None)
    return old, shop, report


def shape(data):
    """Every key's path, with the kind of its value."""
    if isinstance(data, dict):
        return {(key, *rest) for key, value in data.items() for rest in shape(value)}
    if isinstance(data, list):
        return {("[]", *rest) for item in data for rest in shape(item)}
    return {("number" if type(data) in (int, float) else type(data).__name__,)}


def test_every_key_is_still_there_with_the_same_kind_of_value(case):
    old, _, report = case
    assert shape(old) <= shape(json.loads(report.to_json()))


def test_figures_are_as_they_were(case):
    old, _, report = case
    new = json.loads(report.to_json())
    same = {
        None: ["objective", "schedule", "value", "exact", "proven", "always_optimal", "notes"],
        "optimum": ["value", "lower", "proven"],
        "radius": ["value", "exact", "lower", "upper", "proven"],
        "regret": ["value", "exact", "lower", "upper", "proven"],
        "dominant_set": ["proven", "minimal"],
        "j_solution": ["count", "proven", "minimal"],
    }
    for part, keys in same.items():
        before, now = (old, new) if part is None else (old[part], new[part])
        assert (before and [before[key] for key in keys]) == (now and [now[key] for key in keys])


def test_evidence_means_what_it_did(case):
    """Ties may give another rival or scenario, so the old and the new are held to the same definitions."""
    old, shop, report = case
    for data in (old, json.loads(report.to_json())):
        plan, regret, radius = shop.schedule(data["schedule"]), data["regret"], data["radius"]

        def lead(rival, p, plan=plan):
            return float(plan.value(p) - shop.schedule(rival).value(p))

        assert shop.schedule(data["optimum"]["schedule"]).value() == Fraction(str(data["optimum"]["value"]))
        assert (data["optimum"]["schedule"] == data["schedule"]) == data["proven"]
        if radius:
            assert lead(radius["competitor"], radius["scenario"]) == pytest.approx(0, abs=1e-9)
        if regret["value"]:
            assert lead(regret["competitor"], regret["scenario"]) == regret["value"]
        assert 0 < len(data["influences"]) <= 5 or not regret["value"]
        for item in data["influences"]:
            op, p = (
                [*map(shop.operation, range(shop.size))].index(item["operation"]),
                regret["scenario"].copy(),
            )
            assert (item["time"], item["midpoint"]) == (p[op], float(shop.midpoint[op]))
            p[op] = item["midpoint"]
            assert lead(regret["competitor"], p) == pytest.approx(regret["value"] - item["effect"])


def test_attributes_mean_what_the_keys_do(case):
    old, shop, report = case
    assert report.given and report.schedule == shop.schedule(old["schedule"])
    assert report.regret.schedule == report.schedule and str(report.regret.value) == old["regret"]["exact"]
    assert (str(report.value), report.always_optimal) == (old["exact"], old["always_optimal"])
    assert float(report.optimum.value) == old["optimum"]["value"] and report.optimum.p == shop.midpoint
    assert (report.radius and str(report.radius.value)) == (old["radius"] and old["radius"]["exact"])
    assert report.dominant_set.count() == report.to_dict()["dominant_set"]["count"]
    assert report.optimum.value == report.dominant_set.best().value()
    assert (report.j_solution and report.j_solution.count()) == (old["j_solution"] or {}).get("count")
    assert report.notes == () and len(report.influences) == len(report.to_dict()["influences"])
    for heading, lines in report.sections().items():
        assert "\n  ".join([heading, *lines]) in str(report)


def test_a_report_without_a_plan_judges_an_optimum():
    report = ss.analyze(ss.load("example-2009"), time_limit=None)
    assert not report.given and report.schedule == report.optimum.schedule == report.recommended.schedule
