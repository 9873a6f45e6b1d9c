"""Measuring time and memory."""

import time
import tracemalloc


def timed(call, *args, **keywords):
    """The result, and the seconds on the wall clock."""
    started = time.perf_counter()
    return call(*args, **keywords), time.perf_counter() - started


def seconds(work, repeats=3):
    """The least processor time of several runs."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
