"""Excel workbooks as grids, and rows as a workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import IO, Any

from ..model.errors import InputError
from ..model.exact import exact
from .source import choose
from .table.grid import HEAD, MAX_CELLS, Grid, at_most, tidy

MAX_UNPACKED = 600_000_000
MAX_ROWS = 1_048_576  # of a sheet, in Excel
_PIECE = 2**24


def is_workbook(data: bytes) -> bool:
    """Whether these bytes start as a zip archive, which a workbook is."""
    return data.startswith(b"PK\x03\x04")


def grid(data: bytes, sheet: str | int | None, fits: Callable[[Grid], object]) -> Grid:
    """The chosen sheet, or else the one visible sheet whose first rows `fits` takes without an error."""
    from openpyxl import load_workbook

    try:
        _check_size(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl drops
            sheets = load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            ).worksheets
            if sheet is None and len(sheets) > 1:
                sheets = [s for s in sheets if s.sheet_state == "visible" and _holds(s, fits)] or sheets[:1]
            return Grid.of_rows(_rows(sheets[choose([s.title for s in sheets], sheet, "sheet")]))
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail anywhere in zipfile, zlib, expat or openpyxl
        raise InputError(
            f"The file is not a readable workbook ({type(error).__name__}). Save it again as .xlsx or CSV."
        ) from None


def _check_size(data: bytes) -> None:
    """Rows and shared strings are read one by one, but anything else is held in memory whole."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        at_most(
            sum(part.file_size for part in archive.infolist()), MAX_UNPACKED, "bytes in the unpacked workbook"
        )
        for part in archive.infolist():
            if part.file_size > _PIECE and not re.search("calcChain|pivot|media/|embeddings/", part.filename):
                with archive.open(part) as file:
                    while len(piece := file.read(_PIECE)) == _PIECE:
                        if b"row>" not in piece and b"si>" not in piece:
                            raise InputError(
                                f"The workbook's {part.filename[:60]} is too large. Save it as CSV."
                            )


def _holds(sheet: Any, fits: Callable[[Grid], object]) -> bool:
    try:
        fits(Grid.of_rows(islice(_rows(sheet), 2 * HEAD)))
    except InputError:
        return False
    return True


def _rows(sheet: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # many programs state them wrongly
    cells = 0
    for count, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        at_most(count, MAX_ROWS, "rows in the sheet")
        at_most(cells, MAX_CELLS, "cells")
        values = ["" if cell.value is None else _shown(cell) for cell in row]
        while values and values[-1] == "":
            values.pop()
        yield values


def _shown(cell: Any) -> Any:
    """A cell's value, with the two formats that change its meaning: 10% is not 0.1, nor 007 the job 7."""
    value = cell.value
    if type(value) in (int, float) and (style := cell.number_format) != "General":
        if re.fullmatch(r"[^\"\\]*%.*", style):
            return f"{exact(value) * 100}%"  # a fraction has no decimal mark to mistake
        if re.fullmatch("00+", style) and value == int(value):
            return str(int(value)).zfill(len(style))
    return tidy(value)


def write(rows: Iterable[Sequence[Any]], file: IO[bytes]) -> None:
    """One sheet in which text is never a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(value: Any) -> Any:
        if not isinstance(value, str) or not value.startswith(("=", "+", "-", "@", "#")):
            return None if value == "" else value
        text = WriteOnlyCell(sheet, value)
        text.data_type, text.quotePrefix = "s", True
        return text

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Sheet1")
    sheet.freeze_panes = "A2"
    sheet.column_dimensions["A"].width = sheet.column_dimensions["B"].width = 18
    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(file)
