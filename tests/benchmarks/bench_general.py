"""Radii and dominant sets on public instances, and time limits on those that are too hard."""

import os
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import stabsched as ss
from tests.benchmarks.measure import timed

FILES = Path(os.environ.get("STABSCHED_INSTANCES", Path(__file__).parents[3] / "shared/instances")) / "jsplib"
LIMIT = 5


def radii(names, objective, seconds, needed):
    plans = [ss.solve(ss.read(FILES / name), objective=objective).schedule for name in names]
    runs = [timed(ss.stability_radius, plan, objective=objective, time_limit=seconds) for plan in plans]
    text = "; ".join(
        f"{n}: {r.value if r.proven else 'unproven'} in {t:.2f} s" for n, (r, t) in zip(names, runs)
    )
    work = f"Radius, {objective}, {names[0]}" + f" to {names[-1]}" * (len(names) > 1)
    return (
        work,
        f"{needed} of {len(names)} proven in {seconds} s",
        text,
        sum(r.proven for r, _ in runs) >= needed,
    )


def set_ups():
    shop = ss.read(FILES.parent / "brucker-thiele/t2-ps05.dat")
    best, seconds = timed(ss.solve, shop)
    met = best.lower == best.value == 691 and seconds <= 5
    yield "Solve t2-ps05, with set-ups", "691 in 5 s", f"{best.value} in {seconds:.2f} s", met
    radius, seconds = timed(ss.stability_radius, best.schedule, time_limit=30)
    text = f"{radius.value if radius.proven else 'unproven'} in {seconds:.2f} s"
    yield "Radius of that schedule", "proven in 30 s", text, radius.proven


def flow_time_bounds():
    options = {"objective": "flow_time", "time_limit": 10}
    found = {f"la{i:02}": ss.solve(ss.read(FILES / f"la{i:02}"), **options) for i in range(1, 6)}
    gaps = [float(1 - best.lower / best.value) for best in found.values()]
    text = "; ".join(f"{n}: {b.lower} to {b.value}, {gap:.1%}" for (n, b), gap in zip(found.items(), gaps))
    yield "Flow time of la01 to la05 at a limit of 10 s", "bounds within 15%", text, max(gaps) <= 0.15
    plan = found["la01"].schedule
    regret = ss.max_regret(plan.on(plan.instance.widen(0.05)), **options)
    text = f"between {float(regret.lower):.1f} and {float(regret.upper):.1f}"
    met = regret.upper <= found["la01"].value / 5
    yield "Flow-time regret of la01 ±5% at a limit of 10 s", "at most a fifth of the flow time", text, met


def at_the_limit(name, optimum):
    """In a process of its own, so that the peak of memory is this work's."""
    shop, longest, true = ss.read(FILES / name).widen(0.05), 0.0, True
    for objective in "makespan", "flow_time":
        options = {"objective": objective, "time_limit": LIMIT}
        best, seconds = timed(ss.solve, shop, **options)
        true &= objective != "makespan" or best.lower <= optimum <= best.value
        longest = max(longest, seconds, timed(ss.dominant_set, shop, **options)[1])
        for question in ss.max_regret, ss.stability_radius:
            started = time.perf_counter()
            try:
                found = question(best.schedule, **options)
                true &= 0 <= found.lower <= found.upper
            except ss.InputError as error:
                true &= error.better.value(None, objective) < best.value
            longest = max(longest, time.perf_counter() - started)
    return longest, true, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def import_seconds():
    work = "from stabsched import *"  # the names load on first use, so a bare import would time nothing
    code = f"import pandas, time; t = time.perf_counter(); {work}; print(time.perf_counter() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(5))


def rows():
    seconds = import_seconds()
    yield "`import stabsched` after pandas", "0.2 s", f"{seconds:.3f} s", seconds < 0.2
    if not FILES.is_dir():
        print("No JSPLIB files: set STABSCHED_INSTANCES to a folder that holds jsplib/.", file=sys.stderr)
        return
    ss.dominant_set(ss.load("joinery"))  # loads the compiled search
    yield radii(["ft06"], "makespan", 1, 1)
    yield radii([f"la{i:02}" for i in range(1, 9)], "makespan", 10, 8)
    yield radii([f"la{i}" for i in range(16, 21)], "makespan", 60, 4)
    yield radii(["ft06"], "flow_time", 30, 1)
    yield from set_ups()
    yield from flow_time_bounds()
    for percent, target in (2, 2), (5, 30):
        for objective in "makespan", "flow_time":
            shop = ss.read(FILES / "ft06").widen(percent / 100)
            found, seconds = timed(ss.dominant_set, shop, objective=objective)
            text = f"{found.count()} schedules in {seconds:.2f} s" + ", not minimal" * (not found.minimal)
            met = found.minimal and seconds <= target
            yield f"Dominant set, {objective}, ft06 ±{percent}%", f"{target} s", text, met
    for name, optimum in ("ft10", 930), ("ta01", 1231):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            longest, true, peak = pool.submit(at_the_limit, name, optimum).result()
        text = (
            f"slowest of 8 calls {longest:.2f} s; {peak:.2f} GB; bounds {'consistent' if true else 'FALSE'}"
        )
        yield (
            f"{name} ±5% at a limit of {LIMIT} s",
            f"{LIMIT + 1} s, 2 GB",
            text,
            true and longest <= LIMIT + 1 and peak < 2,
        )
