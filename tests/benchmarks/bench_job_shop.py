"""The 2004 paper's tables: dominant sets for flow time, ten shops of each series.

The shops are those of ``stabsched experiment job-shop``. Set STABSCHED_STUDY to that command's output file to
sum up a finished run instead of starting another.
"""

import os
import statistics

import stabsched as ss
from stabsched import published
from stabsched.experiments import TABLE_1, TABLE_2, random_job_shop
from tests.benchmarks.measure import timed


def baseline(shop):
    options = {"objective": "flow_time"}
    return published.minsol(published.sol(published.expl(shop, **options), **options), **options)


def rows():
    study = ss.experiment("job-shop", workers=2, out=os.environ.get("STABSCHED_STUDY"))
    study = study.set_index(["jobs", "machines", "series"]).sort_index()
    one, two = study.loc[list(TABLE_1)], study.loc[list(TABLE_2)]
    median, worst = one.groupby(level=[0, 1, 2]).seconds.median().max(), one.seconds.max()
    yield (
        "Table 1, every series",
        "all proven and minimal; median 1 s, worst 30 s",
        f"{one.minimal.sum()} of {len(one)}; slowest series' median {median:.2f} s, worst {worst:.1f} s",
        one.minimal.all() and median <= 1 and worst <= 30,
    )
    yield (
        "Table 2, every series",
        "nine in ten proven within 60 s",
        f"{two.proven.sum()} of {len(two)} proven, {two.minimal.sum()} also minimal; "
        f"median {two.seconds.median():.2f} s",
        two.proven.mean() >= 0.9,
    )
    shops = [random_job_shop(4, 4, "A", seed) for seed in range(10)]
    ss.dominant_set(ss.load("joinery"))  # loads the compiled search
    ours = [timed(ss.dominant_set, shop, objective="flow_time")[1] for shop in shops]
    theirs = [timed(baseline, shop)[1] for shop in shops]
    factor, middle = sum(theirs) / sum(ours), statistics.median(t / o for t, o in zip(theirs, ours))
    yield (
        "4×4 series A, ten shops, beside our EXPL, SOL and MINSOL",
        "100 times faster",
        f"{sum(ours):.2f} s against {sum(theirs):.0f} s: {factor:.0f} times (median shop {middle:.0f} times)",
        factor >= 100,
    )
