"""Values that are usually given once, but stand in a column or at each block of runs."""

from collections.abc import Sequence

from labreport._language.text import say
from labreport._model.declarations import Field, Table
from labreport._reading.readings import Readings
from labreport._reading.records import Record


def settle_run_values(readings: Readings, table: Table) -> set[str]:
    """Gives every run its own value of each such column, and returns the keys of those that vary.

    The first run's value also stands for the field, so that a kind need only look further where one varies.
    """
    varying, records = set(), readings.records(table.key)
    for column in table.columns:
        if not column.per_run or column.key not in readings.columns.get(table.key, ()):
            continue
        if column.key in readings.overridden:
            readings.ignore_columns(table.key, column.key)
            continue
        _fill_gaps(readings, column, records)
        entries = [record.entry(column.key) for record in records]
        if column.key in readings.form.fields:
            readings.fields[column.key] = entries[:1]
        if len({entry.value for entry in entries}) > 1:
            varying.add(column.key)
    return varying


def _fill_gaps(readings: Readings, column: Field, records: Sequence[Record]) -> None:
    key, once = column.key, readings.entry(column.key)
    gaps = [place for place, record in enumerate(records) if not record.entry(key).filled]
    if once.filled and gaps and len(gaps) < len(records) and gaps[0] > 0 and records[0].entry(key).value != once.value:
        message = say(
            "{name}: this run has none, so it may be that of the run above, or the one in {cell}. Type it in.",
            name=column.name,
            cell=once.cell,
        )
        readings.refuse("missing-value", records[gaps[0]].cell(key), message)
    if once.filled and not gaps and any(record.entry(key).value != once.value for record in records):
        readings.ignore_fields(key)
        message = say(
            "{name}: each run has its own, so the value in {cell} is not used.", name=column.name, cell=once.cell
        )
        readings.warn("two-values", once.cell, message)
    elif once.filled and not gaps:
        readings.ignore_fields(key)
    for place in gaps:
        before = records[place - 1].entry(key) if place else once
        if not before.filled and key in readings.form.fields and not place:
            readings.refuse(
                "missing-value",
                records[0].cell(key),
                say("{name}: the first run has none. Type it in.", name=column.name),
            )
        records[place].entries[key] = before
    if gaps:
        readings.assume(say("{name}: a run that has none takes that of the run before it.", name=column.name))
