"""Readings as text that the web page can edit."""

from collections.abc import Collection, Sequence
from itertools import chain, count, takewhile

from labreport._language.catalogue import decimal_mark
from labreport._model.declarations import Field
from labreport._model.draft import Draft, Value, extra_key
from labreport._model.entry import Entry
from labreport._spreadsheets.cells import Grid, Position, parse_address

from .cell_reading import shown
from .labels import label_index
from .readings import Readings
from .records import Record

_MOST_EXTRAS = 30


def draft_of(readings: Readings) -> tuple[Draft, dict[str, str]]:
    """The readings as editable text, faults included, and the name of the draft's cell for each address."""
    draft, names, lang = Draft(), {}, readings.lang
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
            for place, (record, entry) in enumerate(zip(records, entries, strict=True)):
                if column.type == "ordinal":
                    rows[place][column.key] = str(record.number)
                elif entry.filled:
                    rows[place][column.key] = _editable(entry, column, unit, lang)
                if entry.cell:
                    names[entry.cell] = f"{table.key}.{place}.{column.key}"
        draft.tables[table.key] = rows
    return draft, names


def _editable(entry: Entry, described: Field, unit: str, lang: str) -> str:
    if entry.fault or entry.asked:
        return entry.raw or "?"
    if entry.typed is not None:
        text = f"{entry.typed:.15g}" if entry.places > 6 else f"{entry.typed:.{entry.places}f}"
        text += "" if entry.tolerance is None else f" ± {entry.typed_tolerance:.6g}"
        text = text.replace(".", decimal_mark(lang))
        return text if entry.unit == unit else f"{text} {entry.unit}"
    choice = described.choice(entry.value)
    return choice.label(lang) if choice else str(entry.value or "")


def add_extra_columns(draft: Draft, readings: Readings, grids: Sequence[Grid]) -> None:
    """The columns of a table that mean nothing to us, so that they stay beside their rows."""
    index, mark = label_index(readings.form), decimal_mark(readings.lang)
    for table in readings.form.tables:
        labels = [_located(place.cell) for places in readings.headers.get(table.key, {}).values() for place in places]
        lines = [_row_of(record, readings.headers[table.key]) for record in readings.records(table.key)]
        grid = next((grid for grid in grids if labels and grid.name == labels[0][0]), None)
        if not grid or len({line for line in lines if line and line[0] == grid.name}) < len(lines):
            continue  # its runs are columns, or stand on several worksheets
        top, known = max(row for _, (row, _) in labels), {column for _, (_, column) in labels}
        is_headed = grid.rows.get(top, {}).__contains__
        outside = (
            takewhile(is_headed, count(start, step)) for start, step in ((min(known) - 1, -1), (max(known) + 1, 1))
        )
        for column in sorted({*chain(*outside), *range(min(known), max(known))} - known)[:_MOST_EXTRAS]:
            header, cells = grid.text((top, column)), [line and grid.cells.get((line[1], column)) for line in lines]
            if header and any(cells) and not index.match(header):
                headers = draft.extras.setdefault(table.key, [])
                for row, cell in zip(draft.tables[table.key], cells, strict=True):
                    text = shown(cell) if cell else ""
                    row[extra_key(len(headers))] = (
                        text.replace(".", mark) if cell and isinstance(cell.value, float) else text
                    )
                headers.append(header)


def _located(cell: str) -> tuple[str, Position]:
    sheet, _, address = cell.rpartition("!")
    return sheet, parse_address(address)


def _row_of(record: Record, columns: Collection[str]) -> tuple[str, int] | None:
    places = [_located(entry.cell) for key, entry in record.entries.items() if key in columns and entry.cell]
    rows = {(sheet, row) for sheet, (row, _) in places}
    return rows.pop() if len(rows) == 1 else None
