"""The account of how a file became a shop."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Reading:
    """How a table or a benchmark file was understood. It prints as a few short sentences.

    Attributes
    ----------
    text : str
        The layout, the machines, the unit, and what was not used.
    warnings : tuple of str
        What may have been misread, each with the argument that settles it.
    """

    text: str
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return "\n".join([self.text, *self.warnings])
