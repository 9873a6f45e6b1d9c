"""The least regret, the most stable optimum, and dominant sets with a tolerance."""

from fractions import Fraction
from statistics import mean

import numpy as np

import stabsched as ss
from tests.benchmarks.bench_general import FILES
from tests.benchmarks.measure import timed

# The regret and the lower bound that plain scenario generation with CP-SAT reached in about a minute.
MARKS = {"la02": ("74.6", "47.6"), "la03": ("61.8", "45.3"), "la06": ("66.4", "0"), "la16": ("115.1", "38.3")}


def public(name, share=0):
    if (FILES / name).exists():
        return ss.read(FILES / name).widen(share)
    return ss.read(FILES.parent / "orlib-jobshop/jobshop1.txt", instance=name).widen(share)


def figure(found):
    return (
        f"{float(found.upper):.4g}"
        if found.proven
        else f"{float(found.lower):.4g} to {float(found.upper):.4g}"
    )


def solves_regret(shop, time_limit=60):
    return ss.max_regret(ss.solve(shop).schedule, time_limit=time_limit)


def job_shops():
    proofs = ("ft06", 10, 3), ("ft06", 20, 3), ("la01", 10, 30), ("la04", 10, 30), ("la05", 10, 30)
    for name, percent, limit in proofs:
        shop = public(name, Fraction(percent, 100))
        found, seconds = timed(ss.least_regret, shop)
        text = f"{figure(found)} in {seconds:.1f} s; solve's has {figure(solves_regret(shop))}"
        yield (
            f"Least regret, {name} ±{percent}%",
            f"proven in {limit} s",
            text,
            found.proven and seconds <= limit,
        )
    for name, (upper, lower) in MARKS.items():
        found = ss.least_regret(public(name, 0.1), time_limit=20)
        work = f"Least regret, {name} ±10%, 20 s"
        yield work, f"at most {upper}", figure(found), found.upper <= Fraction(upper)
        yield (
            f"{work}: its bound",
            f"at least {lower}",
            f"{float(found.lower):.4g}",
            found.lower >= Fraction(lower),
        )
    shops = [public(f"la{number}", 0.05) for number in range(11, 16)]
    ours = [float(ss.least_regret(shop, time_limit=30).upper) for shop in shops]
    theirs = [float(solves_regret(shop).lower) for shop in shops]
    text = f"mean {mean(ours):.1f} {ours} against {mean(theirs):.1f} {theirs}"
    yield "Least regret, la11 to la15 ±5%, 30 s", "a quarter of solve's", text, mean(ours) < mean(theirs) / 4


def small_engines():
    def centres(seed, *shape):
        return np.random.default_rng(seed).integers(10, 1001, shape)

    def own_widths(seed):
        middle, share = centres(seed, 25), np.random.default_rng([seed, 1]).uniform(0, 0.4, 25)
        return ss.Instance.single_machine(np.round(middle * (1 - share)), np.round(middle * (1 + share)))

    kinds = {
        "one machine, 25 jobs ±20%": lambda seed: ss.Instance.single_machine(centres(seed, 25)).widen(0.2),
        "one machine, 25 jobs, each ±0 to 40%": own_widths,
        "two machines, 15 jobs ±30%": lambda seed: ss.Instance.flow_shop(centres(seed, 15, 2)).widen(0.3),
    }
    for name, make in kinds.items():
        runs = [timed(ss.least_regret, make(seed)) for seed in range(10)]
        proven = sum(found.proven for found, _ in runs)
        text = f"{proven} of 10; slowest {max(seconds for _, seconds in runs):.2f} s"
        yield f"Least regret, {name}", "9 of 10 proven in 60 s", text, proven >= 9
    weighted = ss.Instance.single_machine(centres(0, 1000), weights=centres(1, 1000) % 10 + 1)
    for name, shop in ("one machine", weighted), ("two machines", ss.Instance.flow_shop(centres(0, 1000, 2))):
        found, seconds = timed(ss.least_regret, shop.widen(0.2), time_limit=5)
        midpoint = solves_regret(shop.widen(0.2), time_limit=2)
        met = seconds < 5.5 and (found.schedule == midpoint.schedule or found.upper <= midpoint.lower)
        text = f"{figure(found)} in {seconds:.1f} s; the midpoint order has {figure(midpoint)}"
        yield f"Least regret, 1,000 jobs on {name}, 5 s", "on time, and no worse", text, met


def stable_optima():
    for name in "ft06", "la02", "la03", "la04", "la17":
        found, seconds = timed(ss.most_stable, public(name))
        met = found.proven and seconds <= 5
        yield f"Most stable optimum, {name}", "proven in 5 s", f"{found.value} in {seconds:.1f} s", met
    for name, mark in ("la01", Fraction(19, 11)), ("la05", Fraction(105, 22)):
        found, seconds = timed(ss.most_stable, public(name), time_limit=10)
        text = f"{found.lower}, {'proven' if found.proven else 'unproven'}, in {seconds:.1f} s"
        yield f"Most stable optimum, {name}", f"{mark} or more in 10 s", text, found.lower >= mark


def dominant_sets():
    for name, percent in ("la01", 2), ("la05", 10):
        found, seconds = timed(ss.dominant_set, public(name, Fraction(percent, 100)))
        met = found.proven and found.count() == 1 and seconds <= 10
        yield f"Dominant set, {name} ±{percent}%", "one, in 10 s", f"{found.count()} in {seconds:.1f} s", met
    found, seconds = timed(ss.dominant_set, public("ft06", 0.1), tolerance=2.75)
    text = f"{found.count()} schedules, {'minimal' if found.minimal else 'not minimal'}, in {seconds:.1f} s"
    yield "Dominant set, ft06 ±10%, tolerance 2.75", "minimal in 30 s", text, found.minimal and seconds <= 30


def rows():
    ss.least_regret(ss.load("joinery"), time_limit=None)  # these compile
    ss.dominant_set(ss.load("joinery"), time_limit=None)
    for part in job_shops, small_engines, stable_optima, dominant_sets:
        yield from part()
