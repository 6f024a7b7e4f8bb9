"""Forms and drafts as the JSON that the page's script works with."""

import json
from typing import Any

from flask import abort

from labreport._forms.workbook import unit_name
from labreport._kinds import get_kind
from labreport._language.catalogue import Lang, decimal_mark
from labreport._language.text import pick
from labreport._model.declarations import Field, Form
from labreport._model.draft import Draft
from labreport._report.markup import rich
from labreport._workflow.blanks import kinds

MOST_ROWS = 2000  # in the grid; a longer sheet is evaluated without one


def describe_kinds(lang: Lang) -> list[dict[str, Any]]:
    described = []
    for name in kinds():
        kind = get_kind(name)
        form = kind.form
        sections = [
            {
                "title": section.title(lang),
                "aside": section.aside,
                "fields": [_field(field, lang) for field in section.fields],
            }
            for section in form.sections
        ]
        tables = []
        for table in form.tables:
            usual = {column.key for column in table.columns if column.on_blank}
            columns = [_field(column, lang) | {"answer": column.is_answer(usual)} for column in table.columns]
            tables.append(
                {
                    "key": table.key,
                    "title": table.title(lang),
                    "optional": table.optional,
                    "rows": table.blank_rows,
                    "columns": columns,
                }
            )
        described.append(
            {
                "name": name,
                "title": form.title(lang),
                "summary": kind.summary(lang),
                "hint": form.hint(lang),
                "marked": bool(kind.points),
                "sections": sections,
                "tables": tables,
            }
        )
    return described


def _field(field: Field, lang: Lang) -> dict[str, Any]:
    prefilled = f"{field.prefilled:.12g}" if field.prefilled is not None and field.on_blank else ""
    return {
        "key": field.key,
        "label": field.label(lang),
        "symbol": str(rich(f"${pick(field.symbol, lang)}$")),
        "unit": unit_name(field.unit, lang),
        "type": field.type,
        "choices": [choice.label(lang) for choice in field.choices],
        "answer": field.answer,
        "usual": field.on_blank,
        "prefilled": prefilled.replace(".", decimal_mark(lang)),
    }


def parse_draft(text: str, form: Form) -> Draft:
    """Only the form's own names are taken, and every value as text."""
    try:
        sent = json.loads(text)
        tables = {table.key: sent["tables"].get(table.key, []) for table in form.tables}
        if any(len(rows) > MOST_ROWS for rows in tables.values()):
            abort(413)
        return Draft(
            {key: str(value) for key, value in sent["fields"].items() if key in form.fields},
            {key: [{name: str(value) for name, value in row.items()} for row in rows] for key, rows in tables.items()},
            {key: str(unit) for key, unit in sent["units"].items() if str(unit).strip()},
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        abort(400)
