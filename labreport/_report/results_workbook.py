"""A result's tables, warnings and assumptions as a workbook."""

from collections.abc import Iterable

from labreport._language.catalogue import Lang
from labreport._language.text import joined, plain, say, say_in
from labreport._model.result_table import ResultTable
from labreport._reading.readings import Readings
from labreport._spreadsheets.xlsx_output import Plain, add_list, book_bytes, new_book


def results_workbook(tables: Iterable[ResultTable], readings: Readings, lang: Lang) -> bytes:
    book = new_book()
    for table in tables:
        sheet = add_list(
            book, plain(table.title(lang)), table.plain_headings(lang), table.cells(lang, shown_units=True)
        )
        for quantity, cells in zip(table.columns, sheet.iter_cols(min_row=2), strict=False):
            for cell in cells:
                if isinstance(cell.value, float) and not quantity.exact:
                    places = -int(quantity.rounded(cell.value).as_tuple().exponent)
                    cell.number_format = _number_format(places)
    given: list[list[Plain]] = [
        [described.name(lang), entry.value if entry.typed is None else entry.typed, entry.unit]
        for key, described in readings.form.fields.items()
        for entry in readings.fields.get(key, ())
        if entry.value is not None and not described.answer
    ]
    add_list(
        book,
        say("Data")(lang),
        [name(lang) for name in (say_in("of a value", "Name"), say("Value"), say("Unit"))],
        given,
    )
    notes: list[list[Plain]] = [[warning.cell, warning.message(lang)] for warning in readings.warnings]
    notes += [[None, assumption(lang)] for assumption in readings.assumptions]
    notes += [[place.cell, joined([say("Not used"), place.text], ": ")(lang)] for place in readings.ignored]
    add_list(book, say("Notes")(lang), [say("Cell")(lang), say("Note")(lang)], notes)
    return book_bytes(book)


def _number_format(places: int) -> str:
    if places > 6:
        return "0.000E+00"
    return "0." + "0" * places if places > 0 else "0"
