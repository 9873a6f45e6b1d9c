"""The report that users hold: the findings, and the three ways to say them."""

from __future__ import annotations

import json
from dataclasses import dataclass

from ..model.late import late
from .data import Record, record
from .findings import Findings
from .sections import sections
from .verdict import preamble


@dataclass(frozen=True, repr=False)
class Report(Findings):
    """What `analyze` found. Print it, or call `to_html` or `to_json`. `Findings` describes its attributes."""

    def sections(self) -> dict[str, list[str]]:
        """The report's lines under their headings, the verdict first."""
        return {section.heading: section.lines() for section in sections(self)}

    def __str__(self) -> str:
        top = [*preamble(self), *(f"Warning: {warning}" for warning in self.warnings)]
        parts = ["\n  ".join([heading, *lines]) for heading, lines in self.sections().items()]
        return "\n\n".join(["\n".join(top), *parts] if top else parts)

    __repr__ = __str__

    def to_dict(self) -> Record:
        """The report as plain data, which `to_json` prints."""
        return record(self)

    def to_json(self) -> str:
        """The report as strict JSON, in which an infinite radius is the text ``"inf"``."""
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_html(self, title: str = "Stability report") -> str:
        """One self-contained page with charts, which needs no network and runs no script."""
        return late("page").page(self, title)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return {"text/plain": str(self), "text/html": late("page").fragment(self)}
