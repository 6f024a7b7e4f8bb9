"""One reader for every kind: worksheets and a form go in, readings come out."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache, partial

from labreport._language.catalogue import Lang
from labreport._language.text import Text, joined, quoted, say
from labreport._model.declarations import Field, Form, Table
from labreport._model.entry import Entry
from labreport._model.problems import UsageError
from labreport._spreadsheets.cells import Cell, Grid
from labreport._spreadsheets.typed_numbers import split_number

from .cell_reading import Context, read_entry
from .headers import header_key
from .labelled_values import read_fields
from .labels import GUESSED, Match, label_index
from .readings import Readings
from .records import Block
from .table_choice import read_tables

_FAULTS_PER_COLUMN = 50
_UNIT_FAULTS = ("unknown-unit", "wrong-dimension")
_RENAME_ADVICE = say('An unknown header can be explained with --column "NAME=header".')


def read(
    grids: list[Grid], form: Form, values: Mapping[str, str], columns: Mapping[str, str], lang: Lang | None
) -> Readings:
    """Never refuses by itself: problems are collected, so that the kind can add its own to the same list."""
    readings = Readings(form, lang or _language(grids, form))
    decimal_mark = cache(partial(_decimal_mark, grids))
    renamed = {header_key(header): _column_named(form, name) for name, header in columns.items()}
    blocks, claimed = read_tables(grids, form, renamed, decimal_mark)
    scan = read_fields(grids, form, claimed, Context(decimal_mark))
    readings.fields = {key: found.entries for key, found in scan.found.items()}
    for name, text in values.items():
        field = _field_named(form, name)
        readings.fields[field.key] = _option(field, text)
        readings.overridden.add(field.key)
    readings.warnings += scan.warnings
    for key, found in scan.found.items():
        if key not in readings.overridden and not found.match.field.answer:
            _report_label(readings, found.match, found.label, found.label_cell, found.entries)
    for key, entries in readings.fields.items():
        if not form.fields[key].answer:
            _report_entries(readings, entries)
    for table in form.tables:
        _add_table(readings, table, blocks.get(table.key))
    _check_renamed(readings, columns)
    if assumed := readings.without_unit():
        readings.assume(
            say(
                "Values given without a unit, with the unit assumed: {names}.",
                names=joined(name for name, _ in assumed),
            )
        )
    return readings


def _language(grids: list[Grid], form: Form) -> Lang:
    index = label_index(form)
    votes = Counter(
        matches[0].lang
        for grid in grids
        for text in grid.words.values()
        if (matches := index.match(text.partition(":")[0]))
    )
    return "en" if votes["en"] > votes["hu"] else "hu"


def _decimal_mark(grids: list[Grid]) -> str:
    """The mark of the file's unambiguous numbers; failing that, what its separator suggests."""
    numbers = (
        split_number(cell.value) for grid in grids for cell in grid.cells.values() if isinstance(cell.value, str)
    )
    marks = {number.readings[0].mark for number in numbers if number and len(number.readings) == 1} - {""}
    if marks:
        return marks.pop() if len(marks) == 1 else ""
    return grids[0].decimal_hint


def _field_named(form: Form, name: str) -> Field:
    inputs = {key: field for key, field in form.fields.items() if not field.answer}
    return _named(inputs, form, name, "--set")


def _column_named(form: Form, name: str) -> Field:
    columns = {key: column for table in reversed(form.tables) for key, column in table.by_key.items()}
    return _named(columns, form, name, "--column")


def _named(fields: dict[str, Field], form: Form, name: str, option: str) -> Field:
    if name in fields:
        return fields[name]
    matches = [match for table in (None, *form.tables) for match in label_index(form).best(name, None, table)]
    matches = [match for match in matches if fields.get(match.field.key) is match.field and match.unit is None]
    if len(matches) == 1:
        return matches[0].field
    raise UsageError(
        say(
            "{option}: {name} is not a known name. The names are: {names}.",
            option=option,
            name=quoted(name),
            names=" ".join(fields),
        )
    )


def _option(field: Field, text: str) -> list[Entry]:
    parts = text.split(";") if field.type == "list" else [text]
    cells = [Cell(part.strip()) if part.strip() else None for part in parts]
    last = split_number(parts[-1].strip()) if field.type == "list" else None
    entries = [
        read_entry(field, cell, None, (last.unit or None) if last else None, Context(lambda: ".")) for cell in cells
    ]
    for entry in entries:
        if entry.fault:
            raise UsageError(joined([f"--set {field.key}", entry.fault.message], ": "))
    return entries


def _report_label(readings: Readings, match: Match, label: str, cell: str, entries: Iterable[Entry]) -> None:
    used = [entry for entry in entries if entry.number is not None]
    if used and match.strength == GUESSED:
        readings.warn(
            "label-guessed",
            cell,
            say(
                "The label {label} is not known. By its symbol it was read as: {name}.",
                label=quoted(label),
                name=match.field.name,
            ),
        )
    if match.remark and any(entry.unit_assumed for entry in used):
        readings.warn(
            "assumed-unit",
            cell,
            say(
                "{name}: {remark} is not a known unit; {unit} was assumed.",
                name=match.field.name,
                remark=quoted(match.remark),
                unit=match.field.unit,
            ),
        )


def _report_entries(readings: Readings, entries: list[Entry]) -> None:
    faults = [entry.fault for entry in entries if entry.fault]
    if len(faults) > 1 and len({fault.message for fault in faults}) == 1 and faults[0].code in _UNIT_FAULTS:
        del faults[1:]
    readings.problems += faults[:_FAULTS_PER_COLUMN]
    readings.warnings += [entry.doubt for entry in entries if entry.doubt][:1]


def _add_table(readings: Readings, table: Table, block: Block | None) -> None:
    if block is None:
        if not table.optional:
            readings.refuse(
                "no-table",
                None,
                say(
                    "This is not a lab sheet, or its table was not recognised. It needs these columns: {needs}. "
                    "{advice}",
                    needs=_needs(table, table.needs),
                    advice=_RENAME_ADVICE,
                ),
            )
        return
    readings.tables[table.key], readings.columns[table.key] = block.records, block.filled
    readings.warnings += block.warnings
    is_answers = all(column.answer or not column.numeric for column in table.columns)
    (readings.warnings if is_answers else readings.problems).extend(block.problems)
    header = block.header
    for key in (key for key in table.by_key if key in block.filled):
        entries = [record.entry(key) for record in block.records]
        if not table.by_key[key].is_answer(block.filled) and table.by_key[key].type != "clock":
            _report_entries(readings, entries)
            if column := header.columns.get(key):
                position, grid = column.position, header.grid
                _report_label(readings, column.match, grid.text(position), grid.address(position), entries)
    if table.optional:
        return
    if not block.records:
        first = header.grid.address((header.last_row + 1, min(column.place for column in header.columns.values())))
        readings.refuse("no-readings", first, say("The table is empty. Type in the data."))
    elif missing := table.missing(block.filled):
        readings.refuse(
            "missing-column",
            header.address,
            say(
                "The table lacks, or has nothing in: {needs}. {advice}",
                needs=_needs(table, missing),
                advice=_RENAME_ADVICE,
            ),
        )


def _needs(table: Table, needs: Iterable[str]) -> Text:
    def alternative(keys: str) -> Text:
        return joined((table.by_key[key].short_name for key in keys.split()), " + ")

    return joined((joined(map(alternative, need.split("|")), " / ") for need in needs), "; ")


def _check_renamed(readings: Readings, columns: Mapping[str, str]) -> None:
    for name, header in columns.items():
        key = _column_named(readings.form, name).key
        if not any(key in filled for filled in readings.columns.values()):
            readings.refuse(
                "missing-column",
                None,
                say("--column: no filled column has the header {header}.", header=quoted(header)),
            )
