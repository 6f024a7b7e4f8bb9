"""Workbooks that are laid out cell by cell, as the forms are."""

import io
import zipfile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from .xlsx_values import FIXED_TIME, HEADER_COLOUR, Plain, cell_text, looks_like_formula

BOLD = Font(name="Calibri", size=11, bold=True)
HEADER_FILL = PatternFill("solid", fgColor=HEADER_COLOUR)
CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)


def new_book() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def put(sheet: Worksheet, row: int, column: int, value: Plain) -> Cell:
    """Text that starts with `=` is stored as text, not as a formula."""
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    cell.value = cell_text(value) if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type = "s"
        if looks_like_formula(value):
            cell.quotePrefix = True
    return cell


def fit_to_page(sheet: Worksheet) -> None:
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_setup.fitToPage = True
    margins = sheet.page_margins
    margins.left = margins.right = margins.top = margins.bottom = 0.5


def book_bytes(book: Workbook) -> bytes:
    book.properties.creator = "labreport"
    book.properties.created = book.properties.modified = FIXED_TIME
    stored, packed = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(stored, "w")).save()
    with zipfile.ZipFile(stored) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, FIXED_TIME.timetuple()[:6]), source.read(name), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
