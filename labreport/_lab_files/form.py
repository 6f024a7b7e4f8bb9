"""A lab's sheet, and its example."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from labreport._engine import common_fields as common
from labreport._engine.lab import Input, Lab, Scope
from labreport._language.catalogue import LANGS
from labreport._language.text import Label, Text, joined, quoted, say
from labreport._model.declarations import (
    OWN,
    Field,
    Form,
    Section,
    Table,
    given_once,
    own_result,
    per_run,
    value_column,
)
from labreport._model.draft import Draft
from labreport._reading.labels import description_key, label_index
from labreport._reading.toml_part import Part

from .inputs import Declared
from .needs import Needs

TABLE = "readings"
_LEAST_ROWS = 10


def form_of(
    lab: Lab,
    title: Label,
    has_series: bool,
    equipment: Sequence[Field],
    questions: Sequence[Field],
    order: Sequence[str],
    example: Draft | None,
) -> Form:
    """Any value may also be a column, and any reading may be given once. `order` is that of the file's keys."""
    cover = (*common.COVER.fields, common.ASSIGNED_ROW, common.EXCLUDE)
    values = [
        replace(value.field, on_blank=False) if value.scope == Scope.SERIES else value.field for value in lab.values
    ]
    once = [
        replace(given_once(reading.field), fills_column=reading.default is None, prefilled=reading.default)
        for reading in (*lab.readings, *_usually_read(lab))
        if reading.field.numeric or reading.scope == Scope.SERIES
    ]
    answers = [
        replace(step.field, on_blank=False) if has_series and step.scope == Scope.SERIES else step.field
        for step in lab.single_results
        if step.field
    ]
    answers += [
        own_result(given.field)
        for given in lab.instead
        if given not in _usually_read(lab) and OWN + given.key not in order
    ]
    sections = (
        common.COVER._replace(fields=(*cover, *questions, common.SUMMARY), aside=True),
        Section(say("Values measured once"), (*values, *once)),
        Section(say("Equipment (optional)"), tuple(equipment), aside=True),
        Section(say("Your own results"), tuple(answers)),
    )
    shown = tuple(section for section in sections if section.fields)
    least_rows = max(_LEAST_ROWS, len(example.tables[TABLE]) if example else 0)
    return Form(title, _hint(lab, has_series), shown, (_table(lab, has_series, order, least_rows),))


def _hint(lab: Lab, has_series: bool) -> Text:
    """Green cells in every row would suggest an answer in every row."""
    of_series = [step.field for step in lab.single_results if step.field and step.points and step.scope == Scope.SERIES]
    if not (has_series and of_series):
        return common.TOLERANCE_HINT
    once_each = say(
        "Give {names} once for each series, in any of its rows, whichever row is assigned.",
        names=joined(field.short_name for field in of_series),
    )
    return joined([once_each, common.TOLERANCE_HINT], " ")


def _usually_read(lab: Lab) -> list[Input]:
    """The readings that may also be worked from others."""
    return [
        given for given in lab.instead if not lab.steps[given.key].quantity.formula and not lab.steps[given.key].cases
    ]


def _table(lab: Lab, has_series: bool, order: Sequence[str], least_rows: int) -> Table:
    needs, read = Needs(lab), {given.key for given in lab.instead}
    names = [reading.field for reading in lab.readings if reading.scope == Scope.SERIES]
    readings = [reading.field for reading in lab.readings if reading.field not in names]
    of_series = (value.field for value in lab.values if value.scope == Scope.SERIES)
    per_series = [replace(per_run(field), on_blank=field.on_blank) for field in of_series]
    results = [
        replace(step.field, answer_if=needs.answer_if(step), converted_from=needs.converted_from(step))
        if step.key in read
        else step.field
        for step in lab.row_results
        if step.field
    ]
    results += [
        replace(step.field, on_blank=has_series)
        for step in lab.single_results
        if step.field and step.points and step.scope == Scope.SERIES
    ]
    usually_read = [field for field in results if field.key in {given.key for given in _usually_read(lab)}]
    results = [field for field in results if field not in usually_read]
    columns = [
        common.RUN,
        *names,
        *per_series,
        *sorted((*usually_read, *readings), key=lambda field: order.index(field.key)),
        *results,
    ]
    twins = {column.twin: column.key for column in columns if column.twin}
    columns = [replace(column, twin=twins[column.key]) if column.key in twins else column for column in columns]
    taken = {description_key(name) for column in columns for name in column.label.lines()}
    columns += [
        value_column(value.field)
        for value in lab.values
        if value.scope == Scope.SHEET and taken.isdisjoint(map(description_key, value.field.label.lines()))
    ]
    has_cases = any(step.cases for step in lab.results)
    named = [field.key for field in names if has_cases and field.choices]
    rows = max(least_rows, *(len(column.preset) for column in columns))
    needed = (*named, *needs.of_table())
    return Table(TABLE, say("Readings"), tuple(columns), needed, rows, has_legend=True, has_ways=True)


def check_names(form: Form, parts: Mapping[str, Part]) -> None:
    """Each label and symbol must lead the reader to its own field, and to no other."""
    table, index = form.tables[0], label_index(form)
    places: list[tuple[Field, Table | None]] = [(field, None) for field in form.fields.values()]
    for field, among in [*places, *((column, table) for column in table.columns)]:
        is_second_place = (
            field.per_run
            if among
            else field.fills_column or (field.key in table.by_key and not table.by_key[field.key].per_run)
        )
        if field.key not in parts or is_second_place:
            continue
        names = [("label", field.label(lang)) for lang in LANGS]
        names += [("symbol", field.short_name(lang)) for lang in LANGS if field.symbol]
        for key, name in names:
            meant = [
                match.field for match in index.best(name, field.unit if key == "symbol" and field.unit else None, among)
            ]
            if others := [other for other in meant if other is not field and not other.key.startswith(OWN)]:
                message = say(
                    "on a sheet, {name} could also mean {other}. Choose another.",
                    name=quoted(name),
                    other=others[0].name,
                )
                parts[field.key].fault(key, message)
            elif not meant:
                parts[field.key].fault(
                    key,
                    say(
                        "{name} cannot be recognised on a sheet. Use letters, and give the unit as unit.",
                        name=quoted(name),
                    ),
                )


def example_of(values: Sequence[Declared], readings: Sequence[Declared]) -> Draft | None:
    """A column with one number has it in every row. A value for each series is listed as its column is filled."""
    listed = {given.key: [*(example or given.field.preset)] for given, _, example in readings}
    if not any(example for _, _, example in readings):
        return None
    count = max(map(len, listed.values()))
    columns = {key: column * count if len(column) == 1 else column for key, column in listed.items()}
    columns |= {given.key: example for given, _, example in values if given.scope == Scope.SERIES}
    once = (declared for declared in values if declared.input.key not in columns and declared.input.field.on_blank)
    fields = {given.key: example[0] if example else given.default for given, _, example in once}
    rows = [{key: column[place] for key, column in columns.items() if place < len(column)} for place in range(count)]
    return Draft({**common.example_cover(), **fields}, {TABLE: rows})
