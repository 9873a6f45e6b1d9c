"""Shops from files: deciding which kind of file it is."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from ..model.errors import InputError
from ..model.inputs import SetupsSource
from ..model.instance import Instance
from ..model.late import late
from . import benchmarks, delimited, workbook
from .source import choose, contents, decode, naming
from .table.grid import Grid
from .table.header import Table, find_header
from .table.layout import Layout
from .table.shop import interpret

FORMS = ("long", "wide")
TABLES = ("table", "csv", "tsv", "xlsx", *FORMS)


def read(
    path: Any,
    format: str | None = None,
    instance: str | int | None = None,
    *,
    jobs: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    jobs_in: str | None = None,
    setups: SetupsSource | None = None,
) -> Instance:
    """A shop from a table (CSV, TSV, xlsx or DataFrame) or a benchmark file, recognised by its content.

    A table has a row for each operation (``job, machine, lower, upper``), or a row for each job with
    times for one machine or for each machine of a flow shop. docs/formats.md lists the layouts and limits.

    Parameters
    ----------
    path : path, open file or DataFrame
    format : str, optional
        What the file must be. Tables: "table", "csv", "tsv", "xlsx", "long", "wide". Benchmarks:
        "jsplib", "orlib", "taillard", "taillard-flow", "interval", "deviation", "wt".
    instance : str or int, optional
        In a file of several instances or sheets, a name or a position from 1.
    jobs : int, optional
        The job count of a "wt" file such as wt40, which does not state it.
    decimal : "." or ",", optional
        The decimal mark, where the table leaves it in doubt.
    encoding : str, optional
        The code page of a text file that is not Unicode, such as "cp1250".

    Examples
    --------
    >>> from io import BytesIO
    >>> ss.read(BytesIO("Job;Saw;Drill\\nDoor;4-6;2,5\\nLid;5 ± 10%;3".encode())).upper
    (6, 2.5, 5.5, 3)
    >>> ss.read(BytesIO(b"2 2\\n0 4 1 3\\n1 5 0 1"))
    A job shop of 2 jobs on 2 machines; its 4 times are fixed.
      J1: M1, M2
      J2: M2, M1
    """
    if format is not None:
        format = str(format).lower().replace("_", "-")
        if format not in (known := (*TABLES, *benchmarks.FORMATS)):
            raise InputError(f"There is no format {format!r}. Choose from {', '.join(known)}.")
    if decimal not in (None, ".", ","):
        raise InputError(f'There is no decimal mark {decimal!r}. Give "." or ",".')
    if columns or jobs_in or setups is not None:
        raise InputError("columns=, jobs_in= and setups= cannot be applied yet.")
    form = format if format in FORMS else None
    with naming(path):
        if isinstance(path, pd.DataFrame):
            _expect("a DataFrame", format, ("table", *FORMS), jobs)
            choose(["1"], instance, "table")
            return interpret(Grid.of_frame(path), form, decimal)
        data = contents(path)
        if late("day").is_day(data):
            return late("day").from_json(data)
        if workbook.is_workbook(data):
            _expect("a workbook", format, ("table", "xlsx", *FORMS), jobs)
            return interpret(
                workbook.grid(data, instance, lambda g: Layout.of(Table.of(g), form)), form, decimal
            )
        text = decode(data, encoding)
        head = delimited.head(text)
        if (format in benchmarks.FORMATS or benchmarks.plausible(text)) and not _is_table(head):
            _expect("not a table with a header", format, benchmarks.FORMATS)
            return benchmarks.read(text, format, instance, jobs)
        _expect("a table in text", format, ("table", "csv", "tsv", *FORMS), jobs)
        choose(["1"], instance, "table")
        return interpret(delimited.grid(text, head.separator), form, decimal)


def _is_table(head: Grid) -> bool:
    """Whether lines of numbers stand under a table's header, and not under a benchmark's captions."""
    row, (known, filled) = find_header(head)
    below = (head.cells[row + 1 : row + 3] != "").sum(axis=1).max(initial=0)
    if filled and below >= min(filled, 2) and not str(head.cells[row, 0]).startswith("# "):
        if known and filled > 1 and head.separator == "\t":
            return True
        with suppress(InputError):
            Layout.of(Table.of(head, row))
            return filled > 1 or row == 0
    return False


def _expect(what: str, format: str | None, formats: tuple[str, ...], jobs: int | None = None) -> None:
    if format not in (None, *formats):
        raise InputError(f"This is {what}, so it cannot be read as {format!r}. Leave format= out.")
    if jobs is not None:
        raise InputError(f"This is {what}, which shows its own jobs. Leave jobs= out.")
