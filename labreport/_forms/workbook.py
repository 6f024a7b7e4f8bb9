"""A form as a workbook that prints at full size, blank or filled from a draft."""

import re
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import absolute_coordinate, get_column_letter, quote_sheetname
from openpyxl.workbook.child import avoid_duplicate_name
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from labreport._language.catalogue import Lang, decimal_mark
from labreport._language.text import Label, Text, pick, plain, say, say_in
from labreport._model.bookmarks import PREFIX, cell_bookmark, subject, title_bookmark
from labreport._model.declarations import Field, Form, Section, Table
from labreport._model.draft import EDITED, Draft, Value, extra_key
from labreport._model.lab_file import kind_notice, lab_notice
from labreport._spreadsheets.xlsx_output import (
    BOLD,
    CENTRED,
    HEADER_FILL,
    book_bytes,
    fit_to_page,
    new_book,
    put,
)

_THIN = Side(style="thin", color="8A94A0")
_BOX = Border(left=_THIN, right=_THIN, top=_THIN, bottom=_THIN)
INPUT_FILL = PatternFill("solid", fgColor="FFF8D6")
ANSWER_FILL = PatternFill("solid", fgColor="E3F3E1")
_HEADING = Font(name="Calibri", size=12, bold=True, color="1F4E79")
_REMARK = Font(name="Calibri", size=10, italic=True)
_LEGEND, _DATA_LEGEND = say("Yellow cells: data. Green cells: your own results."), say("Yellow cells: data.")
_PLAIN_NUMBER = re.compile(r"-?\d{1,15}(?:([.,])(\d{1,15}))?([eE][-+]?\d{1,2})?")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_UNIT_NAMES = {"year": Label("év", "years"), "h/year": Label("h/év", "h/year")}
_LEAST_COLUMNS, _LIST_CELLS = 16, 8
_PAGE_WIDTH, _PAGE_HEIGHT, _ROW_HEIGHT = 140, 520, 19  # of A4 in landscape: in characters, and in points


class _Columns(NamedTuple):
    label: int
    symbol: int
    value: int


def _span(column: Field) -> int:
    """All columns are equally wide, and a name takes two."""
    return 2 if column.type in ("choice", "text") and column.key not in ("state", "run") else 1


def write_workbook(
    form: Form, lang: Lang, draft: Draft | None = None, kept: Workbook | None = None
) -> tuple[bytes, dict[str, str]]:
    """The file, and the name of the draft's cell for each address. The form is put in front of `kept`'s worksheets."""
    writer = _Writer(form, lang, draft, kept)
    return book_bytes(writer.book), writer.names


def unit_name(unit: str, lang: str) -> str:
    return pick(_UNIT_NAMES.get(unit, unit), lang)


class _Writer:
    def __init__(self, form: Form, lang: Lang, draft: Draft | None, kept: Workbook | None) -> None:
        self._lang, self._draft, self._is_blank = lang, draft or Draft(), draft is None
        self.names: dict[str, str] = {}
        self.book, title = kept or new_book(), say_in("worksheet", "Data")(lang)
        self._sheet: Worksheet = self.book.create_sheet(f"{title} {EDITED}" if kept else title, 0)
        self.book.active = 0
        self._lists_title = avoid_duplicate_name(self.book.sheetnames, say("Lists")(lang))
        self._validations: dict[Field, DataValidation | None] = {}
        self._listed_names: list[str] = []  # in one column, so that none stands beside another as its value
        put(self._sheet, 1, 1, form.title(lang)).font = Font(name="Calibri", size=16, bold=True, color="1F4E79")
        for names in (self.book.defined_names, *(sheet.defined_names for sheet in self.book.worksheets)):
            for name in [name for name in names if name.startswith(PREFIX)]:  # of a form among the kept worksheets
                del names[name]
        self._define(title_bookmark(form), "A1")
        widest = max(sum(map(_span, self._columns(table))) for table in form.tables)
        self._last = max(_LEAST_COLUMNS, widest + widest % 2)
        inputs = (*form.fields.values(), *(column for table in form.tables for column in table.columns))
        self._has_answers = any(field.answer for field in inputs)
        remarks = [_LEGEND if self._has_answers else _DATA_LEGEND, form.hint]
        remarks += [lab_notice(form.lab_name)] if form.lab_name else []
        remarks += [kind_notice(form.kind_name)] if form.kind_name else []
        self._remark(2, " ".join(remark(lang) for remark in remarks))
        half = self._last // 2
        self._left, right = _Columns(1, half - 3, half - 1), _Columns(half + 1, self._last - 2, self._last)
        self._block_starts: list[int] = []  # where a printed page may begin
        rows = {self._left: 3, right: 3}
        for section in form.sections:
            side = right if section.aside else self._left
            rows[side] = self._section(section, rows[side], side)
        row = max(rows.values())
        for field in form.fields.values():
            if field.type == "list":
                row = self._list(field, row)
        for table in form.tables:
            row = self._table(table, row)
        for field in form.fields.values():
            if field.type == "prose":
                row = self._prose(field, row)
        for name in self._draft.bookmarks:
            self._define(name, "A1")
        self._finish(row)

    def _define(self, name: str, cells: str) -> None:
        reference = f"{quote_sheetname(self._sheet.title)}!{absolute_coordinate(cells)}"
        self.book.defined_names[name] = DefinedName(name, attr_text=reference, hidden=True)

    def _bookmark(self, its_subject: str, *corners: tuple[int, int]) -> None:
        """A value is named with its label. Named alone, Excel would write the name into the student's formulas."""
        cells = ":".join(f"{get_column_letter(column)}{row}" for row, column in corners)
        self._define(cell_bookmark(len(self.book.defined_names), its_subject), cells)

    def _remark(self, row: int, text: str) -> None:
        cell = put(self._sheet, row, 1, text)
        cell.font, cell.alignment = _REMARK, Alignment(wrap_text=True, vertical="top")
        self._merge(row, 1, row, self._last)
        self._sheet.row_dimensions[row].height = 14 * (len(text) // 160 + 1) + 2

    def _columns(self, table: Table) -> list[Field]:
        rows = self._draft.tables.get(table.key, [])
        declared = [column for column in table.columns if column.on_blank or any(row.get(column.key) for row in rows)]
        headers = enumerate(self._draft.extras.get(table.key, []))
        extras = [Field(extra_key(place), Label(header, header), sign="any", may_ask=True) for place, header in headers]
        return declared + [column for column in extras if any(row.get(column.key) for row in rows)]

    def _is_shown(self, field: Field) -> bool:
        return field.type not in ("prose", "list") and (field.on_blank or bool(self._draft.fields.get(field.key)))

    def _section(self, section: Section, row: int, columns: _Columns) -> int:
        fields = [field for field in section.fields if self._is_shown(field)]
        if not fields:
            return row
        put(self._sheet, row, columns.label, section.title(self._lang)).font = _HEADING
        for field in fields:
            row += 1
            value = field.prefilled if self._is_blank else self._draft.fields.get(field.key)
            assert not isinstance(value, tuple)
            symbol = self._symbol(field, field.key)
            put(self._sheet, row, columns.label, field.label(self._lang) + ("" if symbol else ":"))
            if symbol:
                put(self._sheet, row, columns.symbol, symbol)
                self._input(row, columns.value, field, value, field.key)
                self._merge(row, columns.symbol, row, columns.value - 1)
            else:
                self._input(row, columns.symbol, field, value, field.key).alignment = Alignment(
                    horizontal="left", shrink_to_fit=True
                )
                self._merge(row, columns.symbol, row, columns.value)
            self._merge(row, columns.label, row, columns.symbol - 1)
            self._bookmark(subject(field), (row, columns.label), (row, columns.value if symbol else columns.symbol))
        return row + 2

    def _merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if (top, left) != (bottom, right):
            self._sheet.merge_cells(start_row=top, start_column=left, end_row=bottom, end_column=right)

    def _unit(self, field: Field, name: str) -> str:
        return unit_name(self._draft.units.get(name, field.unit), self._lang)

    def _symbol(self, field: Field, name: str) -> str:
        unit = self._unit(field, name)
        return (plain(pick(field.symbol, self._lang)) + (f" [{unit}]" if unit else "")).strip()

    def _list(self, field: Field, row: int) -> int:
        put(self._sheet, row, 1, field.label(self._lang)).font = BOLD
        put(self._sheet, row, self._left.symbol, self._symbol(field, field.key))
        self._merge(row, 1, row, self._left.symbol - 1)
        self._merge(row, self._left.symbol, row, self._left.value - 1)
        self._bookmark(subject(field), (row, 1), (row, self._left.value))
        given = self._draft.fields.get(field.key) or ()
        values: list[Value]
        if isinstance(given, str):
            values = [*given.split(";")]
        else:
            values = [*given] if isinstance(given, tuple) else [given]
        values = [value for value in values if not isinstance(value, str) or value.strip()]
        for place, value in enumerate(values + [None] * (_LIST_CELLS - len(values))):
            self._input(row, self._left.value + place, field, value, field.key)
        return row + 2

    def _table(self, table: Table, top: int) -> int:
        rows, columns = self._draft.tables.get(table.key, []), self._columns(table)
        self._block_starts.append(top)
        put(self._sheet, top, 1, table.title(self._lang)).font = _HEADING
        count = max(table.blank_rows, len(rows))
        keys = {column.key for column in columns}
        for place, column in zip(accumulate(map(_span, columns), initial=1), columns, strict=False):
            name = f"{table.key}.{column.key}"
            unit = self._unit(column, name)
            header = put(self._sheet, top + 1, place, column.short_name(self._lang) + (f"\n[{unit}]" if unit else ""))
            header.font, header.fill, header.alignment, header.border = BOLD, HEADER_FILL, CENTRED, _BOX
            self.names[f"{self._sheet.title}!{header.coordinate}"] = name
            if column.key in table.by_key:
                self._bookmark(subject(column, table), (top + 1, place))
            previous: object = None
            for line in range(count):
                value = rows[line].get(column.key) if line < len(rows) else None
                if self._is_blank and line < len(column.preset):
                    value = column.preset[line]
                if column.type == "ordinal" and not value:
                    value = (previous if isinstance(previous, int | float) else line) + 1
                cell = self._input(top + 2 + line, place, column, value, f"{table.key}.{line}.{column.key}")
                cell.alignment, previous = Alignment(horizontal="center", shrink_to_fit=True), cell.value
                if column.is_answer(keys) or (table.optional and any(other.answer for other in columns)):
                    cell.fill = ANSWER_FILL
            for row in range(top + 1, top + 2 + count):
                self._merge(row, place, row, place + _span(column) - 1)
        names = (column.short_name(self._lang) for column in columns if column.unit)
        wraps = any(" " in name and len(name) >= _PAGE_WIDTH / self._last for name in names)
        self._sheet.row_dimensions[top + 1].height = 46 if wraps else 32
        if table.has_legend:
            meanings = (f"{c.short_name(self._lang)} – {c.label(self._lang)}" for c in columns if c.symbol)
            self._remark(top + count + 2, "; ".join(meanings) + ".")
            return top + count + 4
        return top + count + 3

    def _prose(self, field: Field, row: int) -> int:
        self._block_starts.append(row)
        if field.prompt:  # above the label: beside or under it, it would be read as the answer
            self._remark(row, field.prompt(self._lang))
            row += 1
        put(self._sheet, row, 1, field.label(self._lang) + ":").font = _HEADING
        value = self._draft.fields.get(field.key)
        cell = self._input(row + 1, 1, field, value if isinstance(value, str | Text) else None, field.key)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        cell.fill = ANSWER_FILL if self._has_answers else INPUT_FILL
        self._bookmark(subject(field), (row, 1), (row + 1, 1))
        self._merge(row + 1, 1, row + 1, self._last)
        self._sheet.row_dimensions[row + 1].height = 64
        return row + 3

    def _input(self, row: int, column: int, field: Field, value: Value, name: str) -> Cell:
        cell = put(self._sheet, row, column, None)
        if isinstance(value, Text):
            value = value(self._lang)
        choice = field.choice(value)
        if choice:
            value = choice.label(self._lang)
        elif isinstance(value, str):
            value = value.strip() or None
        number = _PLAIN_NUMBER.fullmatch(value) if isinstance(value, str) and field.type != "text" else None
        # With the other language's mark, 1,450 or 150.000 may be grouped thousands: the reader is to judge that text.
        if number and not (number[1] != decimal_mark(self._lang) and _GROUPED.fullmatch(number[0])):
            value = float(number[0].replace(",", "."))
            cell.number_format = "0." + "0" * len(number[2]) if number[2] and not number[3] else "General"
        put(self._sheet, row, column, value)
        if field.type == "date" or isinstance(value, date):
            cell.number_format = "yyyy-mm-dd"
        elif field.type in ("text", "prose"):
            cell.number_format = "@"
        cell.fill, cell.border = ANSWER_FILL if field.answer else INPUT_FILL, _BOX
        if field not in self._validations:
            self._validations[field] = self._validation(field, cell.coordinate)
        if validation := self._validations[field]:
            validation.add(cell.coordinate)
        self.names[f"{self._sheet.title}!{cell.coordinate}"] = name
        return cell

    def _validation(self, field: Field, first: str) -> DataValidation | None:
        if field.choices:
            top = len(self._listed_names) + 2
            self._listed_names += [choice.label(self._lang) for choice in field.choices]
            source = f"'{self._lists_title}'!$A${top}:$A${len(self._listed_names) + 1}"
            validation = DataValidation(type="list", formula1=source, allow_blank=True)
        elif field.type in ("number", "whole", "list") and not field.may_ask:
            # The upper bound also catches 21.5 turned into a date, which Excel stores as a five-digit number.
            low, high = field.usual if field.usual and not field.answer else (-1e15, 1e15)
            low = low if field.sign == "any" else min(low, 0)
            has_tolerance = f'COUNT(FIND("±",{first}),FIND("+-",{first}))>0'
            validation = DataValidation(
                type="custom",
                formula1=f"IF(ISNUMBER({first}),AND({first}>={low:G},{first}<={high:G}),{has_tolerance})",
                allow_blank=True,
                showErrorMessage=True,
                errorStyle="warning",
                errorTitle=say("Unusual value")(self._lang),
                error=say("This is not a number, or it is of an unusual size. Check the unit and the decimal mark.")(
                    self._lang
                ),
            )
        else:
            return None
        self._sheet.add_data_validation(validation)
        return validation

    def _finish(self, last_row: int) -> None:
        sheet = self._sheet
        for column in range(1, max(self._last, sheet.max_column) + 1):
            sheet.column_dimensions[get_column_letter(column)].width = round(_PAGE_WIDTH / self._last, 1)
        sheet.sheet_view.showGridLines = False
        for row in range(1, last_row):  # tall enough to fill in by hand
            sheet.row_dimensions[row].height = sheet.row_dimensions[row].height or (24 if row == 1 else _ROW_HEIGHT)
        fit_to_page(sheet)
        used = 0.0
        for start, end in pairwise([1, *self._block_starts, last_row]):
            height = sum(sheet.row_dimensions[row].height or 0 for row in range(start, end))
            if used and used + height - _ROW_HEIGHT > _PAGE_HEIGHT:
                sheet.row_breaks.append(Break(start - 1))
                used = 0
            used += height
        if self._listed_names:
            names = self.book.create_sheet(self._lists_title)
            names.sheet_state = "hidden"
            for row, name in enumerate([self._lists_title, *self._listed_names], 1):
                put(names, row, 1, name)
