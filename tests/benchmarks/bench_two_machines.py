"""Two machines: J-solutions, maximum regret and the on-line phase."""

from functools import partial

import numpy as np

import stabsched as ss
from stabsched.published.two_machines import algorithm_2
from tests.benchmarks.measure import peak_bytes, seconds

DAYS = {10: 400, 20: 100, 50: 40, 200: 15, 1000: 4}  # for each width
WIDTHS = (0.01, 0.05, 0.1, 0.25, 0.5)


def around(centres, width):
    return ss.Instance.flow_shop(centres * (1 - width), centres * (1 + width))


def plan_off_line(build):
    solution = ss.j_solution(build())
    return solution.line.cuts, next(iter(solution))


def off_line(rng):
    real = rng.uniform(10, 1000, (1_000_000, 2))
    sort = seconds(partial(np.argsort, real[:, 0].copy(), kind="stable"), 3)
    kinds = {
        "random floats ±5%": partial(around, real, 0.05),
        "random floats ±0.0001%": partial(around, real, 1e-6),
        "whole centres ±5%": partial(around, np.rint(real), 0.05),
        "whole numbers, widened": lambda: ss.Instance.flow_shop(np.rint(real)).widen(0.05),
    }
    for name, build in kinds.items():
        took, peak = seconds(partial(plan_off_line, build), 2), peak_bytes(partial(plan_off_line, build))
        measured = f"{took:.2f} s, {took / sort:.1f} argsorts; {peak / 1e6:.0f} MB"
        work = f"Conflict sets and a first member, 1,000,000 jobs: {name}"
        yield work, "20 argsorts; 1 GB", measured, took <= 20 * sort and peak < 1e9


def large_shops(rng):
    real = rng.uniform(10, 1000, (10_000, 2))
    routes = [[["M1", "M2"], ["M2", "M1"]][k] for k in rng.integers(0, 2, len(real))]
    return {
        "random floats ±5%": around(real, 0.05),
        "random floats ±50%": around(real, 0.5),
        "equal centres on both machines ±5%": around(real[:, [0, 0]], 0.05),
        "equal centres on both machines ±0.01%": around(real[:, [0, 0]], 0.0001),
        "identical jobs ±5%": around(np.full(real.shape, 100), 0.05),
        "job shop ±5%": ss.Instance.job_shop(routes, real * 0.95, real * 1.05),
    }


def speed(rng):
    for name, shop in large_shops(rng).items():
        took = seconds(partial(ss.max_regret, ss.solve(shop).schedule))
        yield f"Exact maximum regret, 10,000 jobs: {name}", "2 s", f"{took:.2f} s", took <= 2
    for name, shop in large_shops(rng).items():
        took = max(seconds(partial(ss.simulate, shop, rng.uniform(shop.lower, shop.upper))) for _ in range(2))
        yield f"simulate, 10,000 jobs: {name}", "5 s", f"{took:.2f} s, the slower of two days", took <= 5


def one_day(rng, jobs, width):
    """Errors in percent: ours, the midpoints' and Algorithm 2's. Then whether, and how soon, proofs came."""
    shop = around(rng.uniform(10, 1000, (jobs, 2)), width)
    p = shop.scenario(rng.uniform(shop.lower, shop.upper))
    day, theirs = ss.simulate(shop, p), algorithm_2(shop, p)
    values = day.value, ss.solve(shop).schedule.value(p), theirs.value
    last_choice = [event.time for event in day.log if event.kind == "start" and event.machine == "M1"][-2]
    proven = day.proven_at is not None
    errors = [float(100 * (value - day.optimum) / day.optimum) for value in values]
    return *errors, proven, proven and day.proven_at <= last_choice, theirs.proven


def quality(rng):
    for jobs, days in DAYS.items():
        survey = 2.9 if jobs == 10 else 1.67
        means = np.array([np.mean([one_day(rng, jobs, w) for _ in range(days)], axis=0) for w in WIDTHS])
        ours, midpoints, theirs = means[:, :3].T
        worst = int(np.argmax(ours))
        for which, part in (
            ("over ±1% to ±50%", slice(None)),
            (f"at the worst width, ±{WIDTHS[worst]:.0%}", worst),
        ):
            error, plain = ours[part].mean(), midpoints[part].mean()
            yield (
                f"Mean on-line error, {jobs:,} jobs, {days} days a width, {which}",
                f"under {survey / 10:.3f}%; no worse than the midpoints",
                f"{error:.4f}%; midpoints {plain:.4f}%; "
                f"Algorithm 2 {theirs[part].mean():.4f}%; survey {survey}%",
                bool(error < survey / 10 and np.all(ours <= midpoints)),
            )
        proven, in_time, published = means[:, 3:].T
        yield (
            f"Days proven optimal before they end, {jobs:,} jobs, the same days",
            "never below Algorithm 2, at each width",
            f"{proven.mean():.0%} ({in_time.mean():.0%} by the last choice); "
            f"Algorithm 2 {published.mean():.0%}",
            bool(np.all(proven >= published)),
        )


def rows():
    for part in (off_line, speed, quality):
        yield from part(np.random.default_rng(0))
