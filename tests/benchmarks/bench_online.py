"""What planning again during the day gains in job shops, and how long a decision takes."""

import copy
import time

import numpy as np

import stabsched as ss
from stabsched.experiments import random_scenario
from stabsched.online import unfold
from tests.benchmarks.bench_general import FILES


def run(opening, p):
    """The finished day, and the seconds that each report took."""
    day, moments = copy.copy(opening), [time.perf_counter()]
    moments += [time.perf_counter() for _ in unfold(day, p)]
    return day, np.diff(moments)


def losses(names, width, days):
    """For each day, the losses of the fixed midpoint plan and of the policy; and all reports' seconds."""
    found, seconds = [], []
    for name in names:
        shop = ss.read(FILES / name).widen(width)
        fixed, opening = ss.solve(shop).schedule, ss.Execution(shop)
        for seed in range(days):
            day, took = run(opening, p := random_scenario(shop, seed))
            found.append([float(fixed.value(p) - day.optimum), float(day.value - day.optimum)])
            seconds += list(took)
    return np.array(found), np.array(seconds)


def share(work, found, target):
    """The ratio of the mean losses, with a 95% interval from resampling the days."""
    fixed, policy = found.mean(axis=0)
    again = found[np.random.default_rng(0).integers(len(found), size=(2000, len(found)))].mean(axis=1)
    low, high = np.percentile(again[:, 1] / again[:, 0], [2.5, 97.5])
    return (
        f"Mean loss as a share of the fixed midpoint plan's: {work}",
        f"at most {target:.0%}",
        f"{policy / fixed:.0%} ({low:.0%} to {high:.0%}): {policy:.2f} against {fixed:.2f}",
        policy <= target * fixed,
    )


def ft06():
    for width in (0.2, 0.5):
        yield share(f"ft06 ±{width:.0%}, 100 days", losses(["ft06"], width, 100)[0], 0.5)


def lawrence():
    found, seconds = losses([f"la0{k}" for k in range(1, 6)], 0.3, 20)
    yield share("la01 to la05 ±30%, 20 days each", found, 0.65)
    median, longest = np.median(seconds), seconds.max()
    yield (
        "One decision at 50 operations, on those days",
        "median 0.1 s, never past 1 s",
        f"median {median:.3f} s, longest {longest:.2f} s, of {len(seconds):,}",
        median <= 0.1 and longest <= 1,
    )


def taillard(days=3):
    shop = ss.read(FILES / "ta01").widen(0.3)
    opening = ss.Execution(shop, time_limit=0.2)
    runs = [run(opening, random_scenario(shop, seed)) for seed in range(days)]
    policy = np.mean([float(day.value) for day, _ in runs])
    fixed = np.mean([float(opening.plan.value(day.p)) for day, _ in runs])
    longest, whole = max(took.max() for _, took in runs), np.mean([took.sum() for _, took in runs])
    yield (
        f"ta01 ±30% with 0.2 s a decision, {days} days",
        "on average no worse than its first plan",
        f"makespan {policy:.0f} against {fixed:.0f}; {whole:.0f} s a day, longest decision {longest:.2f} s",
        policy <= fixed,
    )


def rows():
    for part in (ft06, lawrence, taillard):
        yield from part()
