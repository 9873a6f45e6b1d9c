"""One machine: the largest stability box, from 90 jobs to a million."""

import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import stabsched as ss
from stabsched.experiments import random_single_machine
from stabsched.published.single_machine import maxstabox
from tests.benchmarks.measure import peak_bytes, seconds


def largest(lower, upper, weights, widen=0):
    shop = ss.Instance.single_machine(lower, upper, weights=weights)
    return ss.largest_stability_box(shop.widen(widen) if widen else shop)


def shops(count):
    """Float arrays of several kinds. Ties are what costs exact arithmetic, so most kinds are full of them."""
    rng = np.random.default_rng(0)
    real, weights = rng.uniform(10, 1000, count), rng.uniform(1, 50, count)
    whole, whole_weights = np.rint(real), np.rint(weights)
    return {
        "random floats ±15%": (real * 0.85, real * 1.15, weights),
        "random floats ±0.0001%, most with a range": (real * 0.999999, real * 1.000001, weights),
        "random floats, widened": (real, None, weights, 0.15),
        "random floats, fixed": (real, None, weights),
        "random floats, half fixed": (real, np.where(whole % 2, real, real * 1.15), weights),
        "two decimals": (np.round(real * 0.85, 2), np.round(real * 1.15, 2), np.round(weights, 2)),
        "whole centres times 0.85 and 1.15": (whole * 0.85, whole * 1.15, whole_weights),
        "the same with real weights": (whole * 0.85, whole * 1.15, weights),
        "whole centres, widened": (whole, None, whole_weights, 0.15),
    }


def cost(count):
    work = partial(largest, *shops(count)["random floats ±15%"])
    return seconds(work, 5), peak_bytes(work)


def rows():
    floats = np.random.default_rng(1).random(10**6)
    sort = seconds(partial(np.argsort, floats, kind="stable"))
    for kind, arrays in shops(10**6).items():
        took, peak = seconds(partial(largest, *arrays), 2), peak_bytes(partial(largest, *arrays))
        yield (
            f"Instance and largest box, 1,000,000 jobs: {kind}",
            "20 times a stable argsort; 1 GB",
            f"{took:.2f} s, {took / sort:.1f} times; {peak / 1e9:.2f} GB",
            took <= 20 * sort and peak < 1e9,
        )

    # After a large run the allocator keeps enough memory to spare a small one its page faults.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        small, large = pool.map(cost, (10**5, 10**6))
    slower, bigger = np.divide(large, small).tolist()
    yield (
        "Largest box, from 100,000 to 1,000,000 jobs, each in a new process",
        "time and memory grow at most 15 times",
        f"time {slower:.1f} times, memory {bigger:.1f} times",
        max(slower, bigger) <= 15,
    )

    took = max(
        seconds(partial(ss.largest_stability_box, random_single_machine(90, 0.15, s))) for s in range(10)
    )
    yield "Largest box, 90 jobs at ±15%, slowest of ten shops", "10 ms", f"{took * 1e3:.2f} ms", took <= 0.01

    for count in range(90, 0, -10):
        shop, started = random_single_machine(count, 0.15), time.process_time()
        try:
            order = maxstabox(shop)
        except ss.InputError:
            continue
        slow, fast = time.process_time() - started, seconds(partial(ss.largest_stability_box, shop))
        boxes = ss.stability_box(order), ss.largest_stability_box(shop)
        yield (
            f"Published MAXSTABOX at ±15%: {count} jobs, the most it finishes in steps of ten up to 90",
            "a box of the same size",
            f"{slow:.1f} s against {fast * 1e3:.2f} ms",
            len({(box.dimension, box.points, box.relative_volume) for box in boxes}) == 1,
        )
        break
