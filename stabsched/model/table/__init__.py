"""Shops as tables."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..instance import Instance


def to_frame(shop: Instance) -> pd.DataFrame:
    """What `Instance.to_frame` returns."""
    jobs, machines = np.array(shop.jobs, dtype=object), np.array([*shop.machines, None], dtype=object)
    columns: dict[str, Any] = {"job": jobs[shop.job_of], "machine": machines[shop.machine_of]}
    columns |= {"lower": shop.lower.column(), "upper": shop.upper.column()}
    for name, values, default in (
        ("weight", shop.weights, 1),
        ("release", shop.release, 0),
        ("due", shop.due, None),
    ):
        if values is not None and (default is None or values != np.full(len(values), default)):
            columns[name] = values.column()[shop.job_of]
    if shop.arcs:
        after = columns["after"] = np.full(shop.size, "", dtype=object)
        for before, op in shop.arcs:
            after[op] += "; " * bool(after[op]) + "{} step {}".format(*shop.step(before))
    return pd.DataFrame(columns)


def from_frame(frame: pd.DataFrame) -> Instance:
    """What `Instance.from_frame` returns."""
    job, jobs = pd.factorize(frame["job"])
    machine, machines = pd.factorize(frame["machine"].replace("-", None))
    first = np.unique(job, return_index=True)[1]
    names = {"weight": "weights", "release": "release", "due": "due"}
    extra = {key: frame[name].to_numpy()[first] for name, key in names.items() if name in frame}
    arcs = [
        ((text.rsplit(" step ")[0], int(text.split()[-1])), (jobs[job[op]], int(op - first[job[op]] + 1)))
        for op, cell in enumerate(frame.get("after", ()))
        if cell
        for text in cell.split("; ")
    ]
    bounds = frame["lower"], frame["upper"]
    return Instance.build(
        np.bincount(job), machine, list(machines), *bounds, jobs=jobs, precedences=arcs, **extra
    )
