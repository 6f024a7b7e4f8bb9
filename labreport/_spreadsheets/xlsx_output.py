"""What every workbook we write has in common: text that stays text, and the same bytes for the same content."""

import io
import zipfile
from collections.abc import Sequence
from datetime import date, datetime

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from labreport._language.letters import printable

Plain = float | str | date | None

BOLD = Font(name="Calibri", size=11, bold=True)
HEADER_FILL = PatternFill("solid", fgColor="E4EAF1")
CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_FIXED_TIME = datetime(2000, 1, 1)


def new_book() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def put(sheet: Worksheet, row: int, column: int, value: Plain) -> Cell:
    """Text that starts with `=` is stored as text, not as a formula."""
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    cell.value = printable(value)[:32_000] if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type = "s"
        if value[:1] in ("=", "+", "-", "@") and len(value) > 1:
            cell.quotePrefix = True
    return cell


def worksheet_title(text: str) -> str:
    return "".join(c for c in printable(text) if c not in "[]:*?/\\")[:31]


def add_list(book: Workbook, title: str, header: Sequence[str], rows: Sequence[Sequence[Plain]]) -> Worksheet:
    """A worksheet with one plain table, ready to filter and print."""
    sheet: Worksheet = book.create_sheet(worksheet_title(title))
    for column, text in enumerate(header, 1):
        cell = put(sheet, 1, column, text)
        cell.font, cell.fill, cell.alignment = BOLD, HEADER_FILL, CENTRED
        texts = [value for row in rows[:200] if isinstance(value := row[column - 1], str)]
        sheet.column_dimensions[get_column_letter(column)].width = min(max(11, len(text), *map(len, texts)) + 3, 90)
    for number, row in enumerate(rows, 2):
        for column, value in enumerate(row, 1):
            if value is not None and value != "":
                put(sheet, number, column, value)
    sheet.freeze_panes = "A2"
    fit_to_page(sheet, pages_tall=0)
    return sheet


def fit_to_page(sheet: Worksheet, pages_tall: int = 1, landscape: bool = True) -> None:
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, pages_tall
    sheet.page_setup.fitToPage = True
    margins = sheet.page_margins
    margins.left = margins.right = margins.top = margins.bottom = 0.5


def book_bytes(book: Workbook) -> bytes:
    book.properties.creator = "labreport"
    book.properties.created = book.properties.modified = _FIXED_TIME
    stored, packed = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(stored, "w")).save()
    with zipfile.ZipFile(stored) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, _FIXED_TIME.timetuple()[:6]), source.read(name), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
