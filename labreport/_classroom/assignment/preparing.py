"""The instructor's workbook made into a model: checked, and with nothing left in it that a student is to write."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from openpyxl import Workbook

from labreport._forms.kept_worksheets import kept_worksheets
from labreport._forms.workbook import ANSWER_FILL, INPUT_FILL
from labreport._language.text import Text, first_few, joined, say
from labreport._model.bookmarks import is_of_issued_sheet
from labreport._model.draft import EDITED
from labreport._model.entry import Entry
from labreport._model.problems import Problem, SheetError
from labreport._reading.options import Options
from labreport._reading.places import located
from labreport._reading.reader import read
from labreport._reading.readings import Readings
from labreport._spreadsheets.cells import Grid
from labreport._spreadsheets.xlsx_output import book_bytes, put
from labreport._workflow.loading import kind_of, open_source

from .givens import WHO
from .model import Model, drawn_cells, first_values, ranges_in, with_cells

_MOST_NAMED, _LABEL_WIDTH = 10, 36
_UNUSED_RANGE = say("This range or list is in no cell of the lab's data. Move it to a yellow cell, or delete it.")


def prepare_model(data: bytes, options: Options) -> tuple[Model, list[Text]]:
    """The instructor's file made ready to issue, and what they should know of it. SheetError names faulty cells."""
    source, grids = open_source(data, options, for_grading=True)
    # The language decides what a range such as 1,250..1,750 means, and is itself told by the labels alone.
    kind = kind_of(grids, source.options)
    lang = read(grids, kind.form, replace(options, lang=None)).lang
    options = Options(kind.name, lang, lab=options.lab)
    cells = drawn_cells(grids, first_values(ranges_in(grids, lang)))
    readings = read(with_cells(grids, cells), kind.form, options)

    book = kept_worksheets(source.data, source.extension, grids)
    for sheet, grid in zip(book.worksheets, grids, strict=False):
        if grid.name.endswith(EDITED):  # it still stands for the others
            sheet.title = grid.name
    # Saving loses the formulas' values, which we can work out again only for those that we can follow.
    stored = {
        grid.address(position): cell.value
        for grid in grids
        for position, cell in grid.cells.items()
        if cell.formula and grid.address(position) not in cells and isinstance(cell.value, float | str)
    }
    answers = [entry.cell for entry in _students_own(readings) if entry.filled and entry.cell]
    names = [cell for key in WHO if readings.given(key) and (cell := readings.entry(key).cell)]
    _write(book, grids, {**stored, **dict.fromkeys([*answers, *names])})
    _add_lacking_cells(book, readings)
    for name in [name for name in book.defined_names if is_of_issued_sheet(name)]:
        del book.defined_names[name]
    model = Model(book_bytes(book), options)
    _check(model)
    return model, [*_notes(model, answers), *_notes_on_comments(book)]


def _students_own(readings: Readings) -> Iterator[Entry]:
    """The answers and the written parts, which the instructor may have filled in to try the model."""
    form = readings.form
    for key, field in form.fields.items():
        if field.answer or field.type == "prose":
            yield readings.entry(key)
    for table in form.tables:
        keys = [key for key, column in table.by_key.items() if readings.is_answer(table, key)]
        keys = [key for key in keys if table.by_key[key].numeric]
        yield from (record.entry(key) for record in readings.records(table.key) for key in keys)


def _write(book: Workbook, grids: list[Grid], values: Mapping[str, float | str | None]) -> None:
    sheets = dict(zip((grid.name for grid in grids), book.worksheets, strict=False))
    for address, value in values.items():
        worksheet, position = located(address)
        put(sheets[worksheet], *position, value)


def _add_lacking_cells(book: Workbook, readings: Readings) -> None:
    """A model that is laid out by hand may have no place for the name, the code, the group or a problem's answer.

    They get a worksheet of their own, where they cannot be taken for a row of a table.
    """
    form, lang = readings.form, readings.lang
    answers = [key for key, field in form.fields.items() if field.answer and (form.is_problem or form.task)]
    if lacking := [form.fields[key] for key in (*WHO, *answers) if not readings.entry(key).cell]:
        sheet = book.create_sheet(say("Student")(lang))
        sheet.column_dimensions["A"].width = sheet.column_dimensions["B"].width = _LABEL_WIDTH
        for row, field in enumerate(lacking, 1):
            unit = f" [{field.unit}]" if field.unit else ""
            put(sheet, 2 * row - 1, 1, f"{field.label(lang)}{unit}:")
            put(sheet, 2 * row - 1, 2, None).fill = ANSWER_FILL if field.answer else INPUT_FILL


def _notes_on_comments(book: Workbook) -> Iterator[Text]:
    cells = (cell for sheet in book.worksheets for row in sheet.iter_rows() for cell in row)
    if commented := [f"{cell.parent.title}!{cell.coordinate}" for cell in cells if cell.comment]:
        yield say("The comments on these cells go to the students too: {cells}.", cells=first_few(commented))


def _check(model: Model) -> None:
    """A range that neither the reader nor any formula can use would only make the sheets look different."""
    unread = [cell for cell in model.ranges if cell not in model.drawn]
    problems = [] if model.formula_cells else [Problem("range-unused", cell, _UNUSED_RANGE) for cell in unread]
    for key in (key for key in WHO if not model.sample.entry(key).cell):
        message = say(
            "The model has no cell for: {name}. Start from our blank workbook.",
            name=model.kind.form.fields[key].label,
        )
        problems.append(Problem("missing-value", None, message))
    if problems:
        raise SheetError(problems)


def _notes(model: Model, answers: list[str]) -> Iterator[Text]:
    if answers:
        yield say("The model's own answers are not handed out: {cells}.", cells=first_few(answers))
    if ignored := [place for place in model.sample.ignored if place.cell not in model.ranges]:
        yield say(
            "These parts of the model are not the lab's data, and go to the students as they are. Check that they "
            "give nothing away: {places}.",
            places=joined((place.name for place in ignored[:_MOST_NAMED]), "; "),
        )
