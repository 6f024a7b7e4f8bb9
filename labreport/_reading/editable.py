"""Readings as text that the web page can edit.

`draft_of` gives each value as it was typed, not as it was converted. `add_extra_columns` then adds the columns that
were not read, so that editing does not part them from their rows.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import count, takewhile

from labreport._language.catalogue import decimal_mark
from labreport._model.declarations import Field, Table
from labreport._model.draft import Draft, Value, extra_key, issued_bookmarks
from labreport._model.entry import Entry
from labreport._spreadsheets.cells import Cell, Grid

from .cell_reading import shown
from .labels import label_index
from .places import located
from .readings import Readings
from .records import Record

_MOST_EXTRAS = 30
_MOST_PLACES = 6  # a number with more decimals may get an exponent


def draft_of(readings: Readings) -> tuple[Draft, dict[str, str]]:
    """The readings as editable text, faults included, and the name of the draft's cell for each address."""
    draft, names, lang = Draft(), {}, readings.lang
    draft.bookmarks = issued_bookmarks(name for grid in readings.grids for name in grid.names)
    for key, entries in readings.fields.items():
        described = readings.form.fields[key]
        draft.fields[key] = "; ".join(_editable(entry, described, entries[0].unit, lang) for entry in entries)
        if described.numeric and entries[0].unit != described.unit:
            draft.units[key] = entries[0].unit
        cells = [entry.cell for entry in entries] + [entry.fault.cell for entry in entries if entry.fault]
        names.update({cell: key for cell in cells if cell})
    for table in readings.form.tables:
        records = readings.records(table.key)
        rows: list[dict[str, Value]] = [{} for _ in records]
        for column in table.columns:
            entries = [record.entry(column.key) for record in records]
            unit = next((entry.unit for entry in entries if entry.filled), column.unit)
            if column.numeric and unit != column.unit:
                draft.units[f"{table.key}.{column.key}"] = unit
            for index, (record, entry) in enumerate(zip(records, entries, strict=True)):
                if column.type == "ordinal":
                    rows[index][column.key] = str(record.number)
                elif entry.filled:
                    rows[index][column.key] = _editable(entry, column, unit, lang)
                if entry.cell:
                    names[entry.cell] = f"{table.key}.{index}.{column.key}"
        draft.tables[table.key] = rows
    return draft, names


def _editable(entry: Entry, described: Field, unit: str, lang: str) -> str:
    """`unit` is that of its column or list; a number in another one is followed by its own."""
    if entry.fault or entry.asked:
        return entry.raw or "?"
    if entry.typed is not None:
        text = f"{entry.typed:.15g}" if entry.places > _MOST_PLACES else f"{entry.typed:.{entry.places}f}"
        if entry.tolerance is not None:
            text += f" ± {entry.typed_tolerance:.6g}"
        text = text.replace(".", decimal_mark(lang))
        return text if entry.unit == unit else f"{text} {entry.unit}"
    choice = described.choice(entry.value)
    return choice.label(lang) if choice else str(entry.value or "")


def add_extra_columns(draft: Draft, readings: Readings, grids: Sequence[Grid]) -> None:
    """The columns of a table that mean nothing to us, so that they stay beside their rows."""
    for table in readings.form.tables:
        for header, cells in _extra_columns(readings, table, grids):
            headers = draft.extras.setdefault(table.key, [])
            for row, cell in zip(draft.tables[table.key], cells, strict=True):
                row[extra_key(len(headers))] = _cell_text(cell, readings.lang)
            headers.append(header)


def _extra_columns(readings: Readings, table: Table, grids: Sequence[Grid]) -> Iterator[tuple[str, list[Cell | None]]]:
    """The header and the cells of each one that stands among the known columns or adjoins them."""
    sources = readings.headers.get(table.key, {})
    labels = [located(place.cell) for places in sources.values() for place in places]
    grid = next((grid for grid in grids if labels and grid.name == labels[0][0]), None)
    if grid is None:
        return
    records = readings.records(table.key)
    rows = [row for record in records if (row := _row_of(record, sources, grid)) is not None]
    if len(set(rows)) < len(records):
        return  # its runs are columns, or stand on several worksheets
    header_row = max(row for _, (row, _) in labels)
    known = {column for _, (_, column) in labels}
    headed = grid.rows.get(header_row, {})
    left = takewhile(lambda column: column in headed, count(min(known) - 1, -1))
    right = takewhile(lambda column: column in headed, count(max(known) + 1))
    for column in sorted({*left, *range(min(known), max(known)), *right} - known)[:_MOST_EXTRAS]:
        header = grid.text((header_row, column))
        cells = [grid.cells.get((row, column)) for row in rows]
        if header and any(cells) and not label_index(readings.form).match(header):
            yield header, cells


def _row_of(record: Record, columns: Collection[str], grid: Grid) -> int | None:
    """None unless all its cells are in one row of this worksheet."""
    cells = [located(entry.cell) for key, entry in record.entries.items() if key in columns and entry.cell]
    rows = {row for _, (row, _) in cells}
    is_on_grid = all(worksheet == grid.name for worksheet, _ in cells)
    return rows.pop() if is_on_grid and len(rows) == 1 else None


def _cell_text(cell: Cell | None, lang: str) -> str:
    if cell is None:
        return ""
    return shown(cell).replace(".", decimal_mark(lang)) if isinstance(cell.value, float) else shown(cell)
