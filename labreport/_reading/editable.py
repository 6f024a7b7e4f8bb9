"""Readings as text that the web page can edit."""

from labreport._language.catalogue import decimal_mark
from labreport._model.declarations import Field
from labreport._model.draft import Draft, Value
from labreport._model.entry import Entry

from .readings import Readings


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
