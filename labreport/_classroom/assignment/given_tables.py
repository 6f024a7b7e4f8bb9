"""A sheet's data as it is shown in a statement, and beside its marks."""

from typing import NamedTuple

from labreport._language.text import Text
from labreport._model.declarations import Field, Table, given
from labreport._model.entry import Entry
from labreport._model.result_table import Item, ResultTable, words
from labreport._reading.readings import Readings

from .givens import as_text, givens_of


class ShownGivens(NamedTuple):
    values: list[tuple[Field, Text]]
    tables: list[ResultTable]


def shown_givens(readings: Readings, only_task: bool = False) -> ShownGivens:
    form = readings.form
    givens = {
        name: entries
        for name, entries in givens_of(readings).items()
        if not only_task or (name.table or name.key) in form.task
    }
    once = {name.key: entries for name, entries in givens.items() if not name.table}
    values = [(field, as_text(once[key], field)) for key, field in form.fields.items() if key in once]
    tables = []
    for table in form.tables:
        if cells := {(name.row, name.key): entries[0] for name, entries in givens.items() if name.table == table.key}:
            tables.append(_table(table, cells, readings.number("row") if "row" in table.by_key else None))
    return ShownGivens(values, tables)


def _table(table: Table, cells: dict[tuple[int, str], Entry], assigned_row: float | None) -> ResultTable:
    """With the columns that hold anything."""

    def item(number: int, column: Field) -> Item:
        entry = cells.get((number, column.key))
        return as_text([entry], column) if entry and not column.numeric else entry

    filled, numbers = {key for _, key in cells}, list(dict.fromkeys(number for number, _ in cells))
    columns = [column for column in table.columns if column.key in filled]
    headings = [
        given(column, column.unit) if column.numeric and column.symbol else words(column.key, column.label)
        for column in columns
    ]
    rows = [[number, *(item(number, column) for column in columns)] for number in numbers]
    marked = [place for place, number in enumerate(numbers) if number == assigned_row]
    return ResultTable(table.title, [words("number", "#"), *headings], rows, marked)
