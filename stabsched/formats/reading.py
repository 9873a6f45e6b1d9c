"""Shops from files: deciding which kind of file it is."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from ..model.describing import unit_and_setups
from ..model.errors import InputError
from ..model.inputs import SetupsLike, SetupsSource, TableSource
from ..model.instance import Instance
from ..model.late import late
from ..model.reading import Reading
from . import benchmarks, delimited, workbook
from .attaching import with_setups
from .foreign import refuse_foreign, refuse_routes_on_lines
from .sheets import Parts, parts_of
from .source import choose, contents, decode, naming
from .table.corner import has_direction
from .table.grid import Grid
from .table.header import find_header
from .table.proposal import Choices
from .table.propose import account, outline, propose
from .table.setups import SetupTable, example_of, families_of, from_column, from_tables, setup_table
from .table.shop import build

FORMS = ("long", "wide")
TABLES = ("table", "csv", "tsv", "xlsx", *FORMS)
_ROW_OF_NUMBERS = re.compile(r"\d+ +\d\d?( +\d+)*")  # unlike 1 234, which may be one number


def read(
    path: TableSource,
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
    The shop's ``.reading`` says how the file was understood; whatever is in doubt is also a warning.

    Parameters
    ----------
    path : path, open file or DataFrame
    format : str, optional
        What the file must be. Tables: "table", "csv", "tsv", "xlsx", "long", "wide". Benchmarks:
        "jsplib", "orlib", "taillard", "taillard-flow", "interval", "deviation", "brucker-thiele",
        "fjsplib", "wt".
    instance : str or int, optional
        In a file of several instances or sheets, a name or a position from 1.
    jobs : int, optional
        The job count of a "wt" file such as wt40, which does not state it.
    decimal : "." or ",", optional
        The decimal mark, where the table leaves it in doubt.
    encoding : str, optional
        The code page of a text file that is not Unicode, such as "cp1250".
    columns : dict, optional
        ``{heading: role}``, which outranks every guess. A role is such as "job", "machine", "time", "lower",
        "upper", "weight" or "due"; None ignores the column. A row is named as in the messages:
        ``{"row 9": None}`` leaves it out, and ``{"row 9": "job"}`` keeps it.
    jobs_in : "rows" or "columns", optional
        Which way the table runs.
    setups : path, open file, DataFrame or dict, optional
        Set-ups between jobs or families, as a from-and-to list or a matrix.

    Examples
    --------
    >>> from io import BytesIO
    >>> ss.read(BytesIO("Job;Saw;Drill\\nDoor;4-6;2,5\\nLid;5 ± 10%;3".encode())).upper
    (6, 2.5, 5.5, 3)
    >>> ss.read(BytesIO(b"2 2\\n0 4 1 3\\n1 5 0 1"))
    A job shop of 2 jobs on 2 machines; its 4 times are fixed.
      J1: M1, M2
      J2: M2, M1
    Read as a job shop in the jsplib layout. Machines: M1, M2.
    """
    if format is not None:
        format = str(format).lower().replace("_", "-")
        if format not in (known := (*TABLES, *benchmarks.FORMATS)):
            raise InputError(f"There is no format {format!r}. Choose from {', '.join(known)}.")
    if decimal not in (None, ".", ","):
        raise InputError(f'There is no decimal mark {decimal!r}. Give "." or ",".')
    if jobs_in not in (None, "rows", "columns"):
        raise InputError(f'The jobs cannot be in {jobs_in!r}. Give jobs_in="rows" or jobs_in="columns".')
    choices = Choices(format if format in FORMS else None, decimal, _roles(columns), jobs_in)
    doubts: list[str] = []
    tables = [] if setups is None or isinstance(setups, Mapping) else _setup_tables(setups, encoding, doubts)
    with naming(path):
        found: Parts | Instance
        if isinstance(path, pd.DataFrame):
            _expect("a DataFrame", format, ("table", *FORMS), jobs)
            choose(["1"], instance, "table")
            found = Parts(Grid.of_frame(path))
        else:
            data = contents(path)
            if late("day").is_day(data):
                return late("day").from_json(data)
            if workbook.is_workbook(data):
                _expect("a workbook", format, ("table", "xlsx", *FORMS), jobs)
                found = parts_of(workbook.sheets(data), instance, choices, with_setups=setups is None)
            else:
                found = _from_text(decode(data, encoding, doubts), format, instance, jobs, choices)
        shop = _assembled(found, choices, tables, setups if isinstance(setups, Mapping) else None, doubts)
    for doubt in shop.reading.warnings if shop.reading else ():
        warnings.warn(doubt, stacklevel=2)
    return shop


def _roles(columns: Mapping[str, str | None] | None) -> dict[str, str | None]:
    if not isinstance(columns, Mapping | None):
        raise InputError('Give the columns as headings with their roles, such as columns={"Qty": None}.')
    roles = {str(heading): str(role).strip().lower() for heading, role in (columns or {}).items()}
    return {heading: None if role in ("", "none") else role for heading, role in roles.items()}


def _from_text(
    text: str, format: str | None, instance: str | int | None, jobs: int | None, choices: Choices
) -> Parts | Instance:
    """The table in a text, or the shop of a benchmark file."""
    head = delimited.head(text, spaces=True)
    is_table = _is_table(head, choices)
    if not is_table:
        refuse_foreign(text)
    if (not is_table and not benchmarks.plausible(text)) or head.separator not in tuple(",;\t|"):
        refuse_routes_on_lines(text)
    if (format in benchmarks.FORMATS or benchmarks.plausible(text)) and not is_table:
        _expect("not a table with a header", format, benchmarks.FORMATS)
        if choices.columns or choices.jobs_in:
            raise InputError("This is not a table with a header. Leave columns= and jobs_in= out.")
        return benchmarks.read(text, format, instance, jobs)
    _expect("a table in text", format, ("table", "csv", "tsv", *FORMS), jobs)
    choose(["1"], instance, "table")
    return Parts(delimited.grid(text, head.separator))


def _setup_tables(source: TableSource, encoding: str | None, doubts: list[str]) -> list[SetupTable]:
    """The set-up tables of a DataFrame, a text file or the sheets of a workbook."""
    name = os.path.basename(source) if isinstance(source, str | os.PathLike) else "The set-ups"
    with naming(source):
        if isinstance(source, pd.DataFrame):
            found = [setup_table(Grid.of_frame(_with_corner(source)), name)]
        elif workbook.is_workbook(data := contents(source)):
            found = [
                setup_table(s.whole(), f"Sheet {s.title!r}", s.title)
                for s in workbook.sheets(data)
                if s.visible
            ]
        else:
            text = decode(data, encoding, doubts)
            found = [setup_table(delimited.grid(text, delimited.head(text, spaces=True).separator), name)]
        if not any(found):
            raise InputError(
                "The set-ups need the columns from, to and time, or the same jobs or families down "
                "the side and "
                "along the top."
            )
    return [table for table in found if table]


def _with_corner(frame: pd.DataFrame) -> pd.DataFrame:
    """Name a matrix's index for its direction, since a grid keeps no name for the columns."""
    across = str(frame.columns.names[-1] or "")
    if has_direction(across) and not isinstance(frame.index, pd.RangeIndex):  # a pivot table
        named = frame.rename_axis([*frame.index.names[:-1], f"{across} →"])
        return named if frame.columns.nlevels == 1 else named.reset_index(col_level=-1)
    numbered = not any(frame.index.names) and set(map(str, frame.index)) == set(map(str, frame.columns))
    return frame.rename_axis("from") if numbered else frame


def _assembled(
    found: Parts | Instance,
    choices: Choices,
    tables: list[SetupTable],
    given: SetupsLike | None,
    doubts: list[str],
) -> Instance:
    """The shop with its set-ups, from `tables` or as `given`, and with the account of its reading."""
    if isinstance(found, Instance):
        shop, reading = found, found.reading or Reading("")
        if tables or given is not None:
            shop = with_setups(shop, given or from_tables(tables, shop, None, choices.decimal, doubts))
        text = " ".join([reading.text, *unit_and_setups(shop), *(example_of(shop) if tables else [])])
        return replace(shop, reading=Reading(text, (*doubts, *reading.warnings)))
    tables = tables or found.setups
    proposal = propose(found.grid, choices, {name for table in tables for name in table.names})
    proposal.remarks += found.remarks
    proposal.left_out += found.left_out
    proposal.warnings += doubts + found.warnings
    shop, row_of = build(proposal)
    if tables or given is not None:
        proposal.roles.pop("setup_after", None)
        families = families_of(proposal, shop, row_of)
        shop = with_setups(
            shop, given or from_tables(tables, shop, families, choices.decimal, proposal.warnings)
        )
        proposal.remarks[:0] = example_of(shop) if tables else []
    elif "setup_after" in proposal.roles:
        shop = with_setups(shop, from_column(proposal, shop, row_of))
    return replace(shop, reading=account(proposal, shop))


def _is_table(head: Grid, choices: Choices) -> bool:
    """Whether lines of numbers stand under a table's header, and not under a benchmark's captions."""
    row, (known, filled) = find_header(head)
    below = (head.cells[row + 1 : row + 3] != "").sum(axis=1).max(initial=0)
    if filled and below >= min(filled, 2) and not str(head.cells[row, 0]).startswith("# "):
        if known and filled > 1 and head.separator == "\t":
            return True
        with suppress(InputError):
            outline(head, replace(choices, form=None))
            return filled > 1 or (row == 0 and not _ROW_OF_NUMBERS.fullmatch(str(head.cells[1, 0])))
    return False


def _expect(what: str, format: str | None, formats: tuple[str, ...], jobs: int | None = None) -> None:
    if format not in (None, *formats):
        raise InputError(f"This is {what}, so it cannot be read as {format!r}. Leave format= out.")
    if jobs is not None:
        raise InputError(f"This is {what}, which shows its own jobs. Leave jobs= out.")
