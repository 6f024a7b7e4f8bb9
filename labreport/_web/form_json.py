"""Forms and drafts as the JSON that the page's script works with."""

import json
from collections.abc import Collection
from typing import Any

from labreport._engine.common_fields import ASSIGNED_ROW, COVER, EXCLUDE
from labreport._forms.workbook import unit_name
from labreport._kinds._shared.kind import Kind
from labreport._language.catalogue import Lang, decimal_mark
from labreport._language.text import pick, say
from labreport._model.declarations import Field, Form, Table
from labreport._model.draft import Draft, issued_bookmarks
from labreport._model.lab_file import kind_notice, lab_notice
from labreport._model.problems import UsageError
from labreport._report.markup import rich

MOST_ROWS = 2000  # in the grid; a longer sheet is evaluated without one
MOST_EXTRAS = 60
# The student's steps. A group shares what belongs to the first.
READINGS, OWN_RESULTS, SUMMARY, HAND_IN = "readings", "results", "summary", "hand-in"
IDENTITY = ("name", "student_id")
_COVER_KEYS = {field.key for field in COVER.fields}


def describe_kind(kind: Kind[Any], lang: Lang) -> dict[str, Any]:
    form = kind.form
    sections = [
        {
            "title": section.title(lang),
            "aside": section.aside,
            "cover": any(field.key == "student_id" for field in section.fields),
            "fields": [_field(field, lang, ()) | {"steps": _steps_of_field(field, kind)} for field in section.fields],
        }
        for section in form.sections
    ]
    return {
        "name": kind.name,
        "title": form.title(lang),
        "summary": kind.summary(lang),
        "hint": form.hint(lang),
        "marked": bool(kind.points),
        "example": kind.example is not None,
        "sections": sections,
        "tables": [_table(table, lang) | {"steps": _steps_of_table(table, kind)} for table in form.tables],
        "steps": steps_of(kind),
        "measured": not kind.form.is_problem,
        "notice": (lab_notice(form.lab_name) if form.lab_name else kind_notice(kind.name))(lang),
    }


def steps_of(kind: Kind[Any]) -> list[str]:
    """Those in which there is something to do."""
    has_prose = any(field.type == "prose" for field in kind.form.fields.values())
    is_needed = {READINGS: True, OWN_RESULTS: bool(kind.points), SUMMARY: has_prose, HAND_IN: True}
    return [step for step in is_needed if is_needed[step]]


def _steps_of_field(field: Field, kind: Kind[Any]) -> list[str]:
    """Where it is shown. What is one student's own begins with the own results, so the name is asked there too."""
    if field.type == "prose":
        return [SUMMARY]
    if field.key in IDENTITY:
        return [OWN_RESULTS, HAND_IN]
    if field.key in _COVER_KEYS:
        return [HAND_IN]
    is_own = field.answer or field.key in kind.form.task or (field.key == ASSIGNED_ROW.key and not kind.form.is_problem)
    if is_own:
        return [OWN_RESULTS if kind.points else HAND_IN]
    if field.key == EXCLUDE.key:
        return [READINGS]
    return [READINGS, OWN_RESULTS]


def _steps_of_table(table: Table, kind: Kind[Any]) -> list[str]:
    if table.key in kind.form.task or all(column.answer for column in table.columns):
        return [OWN_RESULTS]
    return [READINGS, OWN_RESULTS]


def _table(table: Table, lang: Lang) -> dict[str, Any]:
    usual = {column.key for column in table.columns if column.on_blank}
    return {
        "key": table.key,
        "title": table.title(lang),
        "optional": table.optional,
        "rows": min(table.blank_rows, 10),
        "columns": [_field(column, lang, usual) for column in table.columns],
    }


def _field(field: Field, lang: Lang, columns: Collection[str]) -> dict[str, Any]:
    prefilled = f"{field.prefilled:.12g}" if field.prefilled is not None and field.on_blank else ""
    return {
        "key": field.key,
        "label": f"{field.label(lang)}: {field.prompt(lang)}" if field.prompt else field.label(lang),
        "preset": [f"{value}".replace(".", decimal_mark(lang)) if field.numeric else value for value in field.preset],
        "symbol": str(rich(f"${pick(field.symbol, lang)}$")),
        "short": field.short_name(lang),
        "unit": unit_name(field.unit, lang),
        "type": field.type,
        "choices": [choice.label(lang) for choice in field.choices],
        "answer": field.is_answer(columns),
        "onlyAnswer": field.answer,
        "answerIf": [keys.split() for keys in field.answer_if],
        "usual": field.on_blank,
        "rare": field.is_rare,
        "prefilled": prefilled.replace(".", decimal_mark(lang)),
    }


def malformed_request() -> UsageError:
    return UsageError(say("The request could not be served ({code}).", code=400))


def parse_draft(text: str, form: Form) -> Draft:
    """Only the form's own names are taken, and every value as text."""
    try:
        sent = json.loads(text)
        tables = {table.key: sent["tables"].get(table.key, []) for table in form.tables}
        extras = {key: [*map(str, sent.get("extras", {}).get(key, []))] for key in tables}
        draft = Draft(
            {key: str(value) for key, value in sent["fields"].items() if key in form.fields},
            {key: [{name: str(value) for name, value in row.items()} for row in rows] for key, rows in tables.items()},
            {key: str(unit) for key, unit in sent["units"].items() if str(unit).strip()},
            extras,
            issued_bookmarks(sent.get("bookmarks", [])),
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise malformed_request() from None
    if any(len(tables[key]) > MOST_ROWS or len(extras[key]) > MOST_EXTRAS for key in tables):
        message = say(
            "The table is too large for this page: it takes {rows} rows and {columns} columns of your own.",
            rows=MOST_ROWS,
            columns=MOST_EXTRAS,
        )
        raise UsageError(message)
    return draft
