"""Shops and schedules to files."""

from pathlib import Path

from ..model.instance import Instance


def to_csv(instance: Instance) -> str:
    """The shop as CSV text."""
    return str(instance.to_frame().fillna("-").to_csv(index=False))


def write(instance: Instance, path: str | Path) -> None:
    """Save the shop as CSV."""
    Path(path).write_text(to_csv(instance), encoding="utf-8")
