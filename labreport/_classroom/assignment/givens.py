"""A handed-in sheet's readings, with what was issued put back in their place.

Of an exercise only the answers and the cover are the student's. A sheet that is left to measure also keeps every cell
that was issued empty, except in a task, which is the instructor's as a whole.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from labreport._language.text import Text, in_each_language, say
from labreport._model.declarations import Field, Form, Table
from labreport._model.entry import Entry
from labreport._model.units import after_number
from labreport._reading.readings import Readings
from labreport._reading.records import Record

WHO = ("name", "student_id", "group")
_COVER = (*WHO, "course", "instructor", "place", "date")
_FREE_UNLESS_ISSUED = ("row", "exclude")
_SAME = 1e-6  # relative


class Name(NamedTuple):
    """Of a given: a value that is given once, or a cell of a table."""

    key: str
    table: str = ""
    row: int = 0

    def __str__(self) -> str:
        return f"{self.table}.{self.row}.{self.key}" if self.table else self.key

    def field(self, form: Form) -> Field:
        if self.table:
            return next(table for table in form.tables if table.key == self.table).by_key[self.key]
        return form.fields[self.key]

    def title(self, form: Form) -> Text:
        field = self.field(form)
        return say("{name}, row {row}", name=field.name, row=self.row) if self.table else field.name


class Change(NamedTuple):
    name: Name
    issued: Sequence[Entry]  # none where the student has added it
    found: Sequence[Entry]  # none where it is gone

    def described(self, form: Form) -> Text:
        field = self.name.field(form)
        if not self.issued:
            return say(
                "{name}: issued empty, on the sheet {found}",
                name=self.name.title(form),
                found=as_text(self.found, field),
            )
        return say(
            "{name}: issued {issued}, on the sheet {found}",
            name=self.name.title(form),
            issued=as_text(self.issued, field),
            found=as_text(self.found, field),
        )


def as_text(entries: Sequence[Entry], field: Field) -> Text:
    def one_value(entry: Entry, lang: str) -> str:
        if entry.fault:
            return entry.raw[:40]
        if entry.typed is not None:
            return entry.as_typed(lang) + after_number(entry.unit)
        choice = field.choice(entry.value)
        return choice.label(lang) if choice else str(entry.value or "?")[:80]

    if not entries:
        return say("nothing")
    return in_each_language(lambda lang: "; ".join(one_value(entry, lang) for entry in entries))


def givens_of(readings: Readings) -> dict[Name, list[Entry]]:
    """Every filled cell that is neither an answer nor part of the cover."""
    found = {
        Name(key): [entry for entry in entries if entry.filled]
        for key, entries in readings.fields.items()
        if _is_given(readings.form.fields[key]) and entries[0].filled
    }
    for table in readings.form.tables:
        keys = [key for key in table.by_key if not readings.is_answer(table, key)]
        for record in readings.records(table.key):
            own = (key for key in keys if record.entry(key).filled and record.entry(key) is not readings.entry(key))
            found |= {Name(key, table.key, record.number): [record.entry(key)] for key in own}
    return found


def _is_given(field: Field) -> bool:
    return not field.answer and field.type != "prose" and field.key not in _COVER


def plain_value(entries: Sequence[Entry]) -> float | str:
    """For comparing with the record's."""
    if len(entries) == 1 and entries[0].number is not None:
        return float(f"{entries[0].number:.6g}")
    return "; ".join(str(entry.value).casefold() for entry in entries)


def _are_same(issued: Sequence[Entry], found: Sequence[Entry]) -> bool:
    def is_same(own: Entry, other: Entry) -> bool:
        if own.number is not None and other.number is not None:
            return math.isclose(own.number, other.number, rel_tol=_SAME)
        return own.asked == other.asked and not other.fault and plain_value([own]) == plain_value([other])

    return len(issued) == len(found) and all(map(is_same, issued, found))


def as_issued(sheet: Readings, issued: Readings, is_exercise: bool) -> tuple[Readings, list[Change]]:
    """The readings to mark the student by, and each given that their sheet has otherwise."""
    restoring = _Restoring(sheet, issued, is_exercise)
    return restoring.readings, restoring.changes


class _Restoring:
    def __init__(self, sheet: Readings, issued: Readings, is_exercise: bool) -> None:
        self._issued, self._is_exercise = issued, is_exercise
        self._givens, self._found = givens_of(issued), givens_of(sheet)
        self.readings = replace(sheet.copy(), columns={key: set(keys) for key, keys in sheet.columns.items()})
        self.readings.issued = {name.key for name in self._givens if not name.table}
        form = sheet.form
        has_task = any((name.table or name.key) in form.task for name in self._givens)
        self._whole = {*form.fields, *(table.key for table in form.tables)} if is_exercise else set[str]()
        self._whole = self._whole.union(form.task if has_task else ()).difference(_FREE_UNLESS_ISSUED)
        self.changes = list(self._changes(sheet))
        for change in self.changes:
            self._restore(change)
        for table in form.tables:
            if table.key in self._whole and any(change.name.table == table.key for change in self.changes):
                self._restore_table(table)
        self._drop_remarks()

    def _changes(self, sheet: Readings) -> Iterator[Change]:
        """A run that was not measured changes nothing, though the form came filled for it."""
        main = sheet.form.tables[0].key
        measured = {record.number for record in sheet.records(main)}
        for name in dict.fromkeys([*self._givens, *self._found]):
            is_whole = (name.table or name.key) in self._whole
            issued, found = self._givens.get(name, []), self._found.get(name, [])
            if name.table == main and not issued and Name(name.key) in self._givens:
                issued = self._givens[Name(name.key)]  # a column would take the place of the value given once
            is_measured = not name.table or (name.table == main and name.row in measured)
            if (is_whole or (issued and is_measured)) and not _are_same(issued, found):
                yield Change(name, issued, found)

    def _restore(self, change: Change) -> None:
        """An entry keeps the student's cell, to which their formulas refer."""
        name, readings = change.name, self.readings
        main = readings.form.tables[0]
        cell = change.found[0].cell if change.found else None
        entries = [replace(entry, cell=cell, doubt=None) for entry in change.issued] or [Entry(cell=cell)]
        if name.table:
            records = [record for record in readings.records(name.table) if record.number == name.row]
        else:
            fills_column = name.field(readings.form).fills_column and name.key in self._issued.fields
            old, records = readings.entry(name.key), readings.records(main.key) if fills_column else []
            records = [record for record in records if record.entry(name.key) is old or not record.value(name.key)]
            readings.fields[name.key] = entries
        for record in records:
            record.entries[name.key] = entries[0]
            readings.columns.setdefault(name.table or main.key, set()).add(name.key)

    def _restore_table(self, table: Table) -> None:
        """The issued rows and no others, each with the answers that the student has in it."""
        readings, issued = self.readings, self._issued
        answers = {key for key in table.by_key if issued.is_answer(table, key)}
        own = {record.number: record.entries for record in readings.records(table.key)}
        records = []
        for record in issued.records(table.key):
            entries = own.get(record.number, {})
            kept = {key: entry for key, entry in entries.items() if key in answers or record.entry(key).filled}
            records.append(Record(record.number, record.entries | kept))
        readings.tables[table.key] = records
        filled = readings.columns.get(table.key, set())
        readings.columns[table.key] = issued.columns.get(table.key, set()) | (filled & answers)

    def _drop_remarks(self) -> None:
        """Those on cells that no longer count, and those that the sheet was issued with."""
        readings, issued = self.readings, self._issued
        replaced = {entry.cell for change in self.changes for entry in change.found} - {None}
        inherited = {(warning.code, warning.message) for warning in issued.warnings}
        readings.problems = [
            problem for problem in readings.problems if not self._is_exercise and problem.cell not in replaced
        ]
        readings.warnings = [
            warning
            for warning in readings.warnings
            if warning.cell not in replaced and (warning.code, warning.message) not in inherited
        ]


def drawn_values(readings: Readings, names: Mapping[str, Name]) -> dict[str, float | str]:
    """What a sheet has for each given that was drawn."""
    givens = givens_of(readings)
    return {str(name): plain_value(givens.get(name, [])) for name in names.values()}
