"""The worksheets of a dropped file, to go behind the form in which it was edited."""

import contextlib
import io
import warnings
from collections.abc import Sequence
from datetime import timedelta

import openpyxl
from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from labreport._model.draft import EDITED
from labreport._spreadsheets.cells import Broken, Grid
from labreport._spreadsheets.xlsx_output import new_book, put
from labreport._spreadsheets.xlsx_values import worksheet_title

_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384


def kept_worksheets(data: bytes, extension: str, grids: Sequence[Grid]) -> Workbook:
    """An xlsx keeps its formulas and formats; any other file its values."""
    book = (extension == "xlsx" and _opened(data, len(grids))) or _copied(grids)
    for sheet in book.worksheets:
        if isinstance(sheet, Worksheet):
            sheet.sheet_view.tabSelected = False
        if sheet.title.endswith(EDITED):
            sheet.title = sheet.title.removesuffix(EDITED) + "(1)"
    return book


def _opened(data: bytes, count: int) -> Workbook | None:
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(Exception):  # it fails in many ways
        book = openpyxl.load_workbook(io.BytesIO(data), keep_links=False)
        return book if len(book.worksheets) >= count else None  # of strict OOXML it finds none
    return None


def _copied(grids: Sequence[Grid]) -> Workbook:
    book = new_book()
    for grid in grids:
        sheet = book.create_sheet(worksheet_title(grid.name))
        for (row, column), cell in grid.cells.items():
            value = cell.value.shown if isinstance(cell.value, Broken) else cell.value
            if row <= _LAST_ROW and column <= _LAST_COLUMN:
                put(sheet, row, column, str(value) if isinstance(value, timedelta) else value)
    return book
