"""CSV and TSV text as a grid."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from ..model.errors import InputError
from .table.grid import HEAD, MAX_CELLS, MAX_OPERATIONS, Grid, at_most
from .table.header import find_header

_END = "\ue000"  # a last line of our own, which an unclosed quote swallows


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    reader = csv.reader(chain(lines, ["\n", _END]), delimiter=separator, skipinitialspace=True)
    count = 0
    try:
        last, count = next(reader), 1
        for row in reader:
            yield list(map(str.strip, last))
            last, count = row, count + 1
    except csv.Error:
        last, count = [], count + 1
    if last != [_END]:
        raise InputError(f"Row {count} has a quote that is never closed, or an endless cell. Correct it.")


def head(text: str) -> Grid:
    """The first rows, split by the separator that gives the best header."""
    declared = re.match(r'(?i)"?sep=([,;\t|])', text)
    sample = text[:500_000]
    grids = []
    for separator in declared[1] if declared else sorted(",;\t|", key=sample.count, reverse=True):
        rows: list[list[str]] = []
        with suppress(InputError):  # reading it all will tell
            rows.extend(islice(_rows(sample, separator), 10 * HEAD))
        with suppress(InputError):
            grids.append(Grid.of_rows(rows, separator))
    return max(grids, key=lambda grid: find_header(grid)[1], default=Grid.of_rows([], ","))


def grid(text: str, separator: str | None) -> Grid:
    """All the rows."""
    separator = separator or ","
    if text.count("\n") > MAX_OPERATIONS:  # counted without the empty rows, and before any row is held
        at_most(sum(1 for _ in re.finditer(r"\w.*", text)) - HEAD, MAX_OPERATIONS, "operations")
    at_most(text.count(separator), MAX_CELLS, "cells")
    return Grid.of_rows(_rows(text, separator), separator)
