"""Shops as tables: what a grid of cells means, whether it came from a file or a DataFrame."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...model.instance import Instance
from .grid import Grid
from .labels import escape, write_after
from .shop import interpret


def from_frame(frame: pd.DataFrame) -> Instance:
    """What `Instance.from_frame` returns."""
    return interpret(Grid.of_frame(frame))


def to_frame(shop: Instance) -> pd.DataFrame:
    """What `Instance.to_frame` returns."""
    jobs, machines = label_columns(shop)
    columns: dict[str, Any] = {"job": jobs, "machine": machines}
    columns |= {"lower": shop.lower.column(), "upper": shop.upper.column()}
    for name, values, default in (("weight", shop.weights, 1), ("release", shop.release, 0)):
        if values != np.full(len(values), default):
            columns[name] = values.column()[shop.job_of]
    if shop.due is not None:
        columns["due"] = shop.due.column()[shop.job_of]
    if shop.arcs:
        after = columns["after"] = np.full(shop.size, "", dtype=object)
        for before, op in shop.arcs:
            after[op] += "; " * bool(after[op]) + write_after(*shop.step(before))
    return pd.DataFrame(columns)


def label_columns(shop: Instance) -> tuple[Any, Any]:
    """Each operation's job and machine, as cells that read back as those labels."""
    jobs = np.array([*map(escape, shop.labels)] if shop.labels else shop.jobs, dtype=object)
    machines = np.array([*(escape(name, machine=True) for name in shop.machines), None], dtype=object)
    return jobs[shop.job_of], machines[shop.machine_of]
