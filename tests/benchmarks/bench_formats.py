"""Reading: a million rows, in time linear in the rows."""

import io
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import stabsched as ss

GROWTH = 15  # the most that ten times the rows may cost


def seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def long_form(count):
    """Jobs of four operations, with times of two decimals."""
    rng = np.random.default_rng(0)
    lower = rng.integers(100, 10_000, count)
    return pd.DataFrame(
        {
            "job": [f"Job {i // 4}" for i in range(count)],
            "machine": [f"M{m}" for m in rng.integers(1, 21, count)],
            "lower": lower / 100,
            "upper": (lower + rng.integers(0, 1000, count)) / 100,
        }
    )


def long_csv(count):
    return long_form(count).to_csv(index=False)


def many_digits(count):
    lower = np.random.default_rng(0).uniform(1, 100, count)
    return pd.DataFrame({"job": range(count), "lower": lower, "upper": lower * 1.1}).to_csv(index=False)


def ranges(count):
    frame = long_form(count)
    cells = [f"{a}-{b}".replace(".", ",") for a, b in zip(frame.pop("lower"), frame.pop("upper"))]
    return frame.assign(time=cells).to_csv(index=False, sep=";")


def jsplib(count):
    return f"{count} 1\n" + "".join(
        f"0 {time}\n" for time in np.random.default_rng(0).integers(1, 100, count)
    )


def growth(work, small, large):
    measured = f"{small:.2f} s, then {large:.1f} s: {large / small:.1f} times"
    return work, f"time grows at most {GROWTH} times", measured, large <= GROWTH * small


def rows():
    for name, make in [
        ("long CSV", long_csv),
        ("CSV of 17-digit times", many_digits),
        ("CSV of ranges with decimal commas", ranges),
        ("JSPLIB", jsplib),
    ]:
        times = [seconds(partial(ss.read, io.BytesIO(make(count).encode()))) for count in (10**5, 10**6)]
        yield growth(f"Read {name}, 100,000 then 1,000,000 rows", *times)
    times = [seconds(partial(ss.read, long_form(count))) for count in (10**5, 10**6)]
    yield growth("Read a DataFrame, 100,000 then 1,000,000 rows", *times)
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder, "shop.xlsx"), []
        for count in (10**4, 10**5):
            ss.write(ss.read(long_form(count)), path)
            times.append(seconds(partial(ss.read, path)))
    yield growth("Read xlsx, 10,000 then 100,000 rows", *times)
