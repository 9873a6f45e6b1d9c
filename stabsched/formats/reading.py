"""Shops from files."""

from typing import Any

import pandas as pd

from ..model.instance import Instance


def read(path: Any, format: str | None = None, instance: str | int | None = None) -> Instance:
    """A shop from a CSV table."""
    return Instance.from_frame(pd.read_csv(path, dtype=str, keep_default_na=False))
