"""The student's routes. Nothing is kept between requests: the page sends the file or the typed draft each time."""

import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort, jsonify, request

from labreport._api import render
from labreport._classroom.run import Settings, grade_class
from labreport._forms.workbook import write_workbook
from labreport._kinds import get_kind
from labreport._model.problems import Problem, SheetError
from labreport._reading.editable import draft_of
from labreport._report.pages import render_page
from labreport._spreadsheets import limits
from labreport._system.files import safe_name
from labreport._workflow.blanks import new_workbook
from labreport._workflow.evaluation import Result, evaluate
from labreport._workflow.loading import Sheet, load
from labreport._workflow.rendering import Format

from .form_json import MOST_ROWS, parse_draft
from .requests import download, page_language

routes = Blueprint("student", __name__, url_prefix="/api")

# A grid would show one of the two, and so settle what only the user can.
_NOT_EDITABLE = ("two-tables", "two-columns", "no-table")
_FORMATS: dict[str, Format] = {"pdf": "pdf", "html": "html", "xlsx": "xlsx"}


@routes.get("/blank/<kind>")
def blank(kind: str) -> Response:
    return download(new_workbook(kind, page_language()), f"{kind}.xlsx")


@routes.get("/example/<kind>")
def example(kind: str) -> Response:
    return download(new_workbook(kind, page_language(), example=True), f"{kind}.xlsx")


def _source() -> tuple[bytes, dict[str, str] | None]:
    """The uploaded file, or a workbook made from the draft with the draft's name for each of its cells."""
    if upload := request.files.get("file"):
        return upload.read(2 * limits.FILE_BYTES + 1), None
    form = get_kind(request.form["kind"]).form
    return write_workbook(form, page_language(), parse_draft(request.form["draft"], form))


def _load(data: bytes, values: dict[str, str] | None = None) -> Sheet:
    return load(data, kind=request.form.get("kind") or None, lang=page_language(), values=values)


@routes.post("/evaluate")
def evaluate_sheet() -> Response:
    data, names = _source()
    sheet, lang = _load(data), page_language()
    result, problems = _attempt(sheet)
    if problems and all(problem.code == "no-such-row" for problem in problems):
        # At the rig the assigned row may not be typed yet; the points so far are still wanted.
        result, _ = _attempt(
            _load(data, {key: "-" for key in ("row", "exclude") if key in sheet._readings.form.fields})
        )
    answer: dict[str, Any] = {"kind": sheet.kind, "draft": None, "results": None}
    if names is None:
        draft, names = draft_of(sheet._readings)
        is_editable = all(len(rows) <= MOST_ROWS for rows in draft.tables.values())
        is_editable &= not any(
            entry.repeats for rows in sheet._readings.tables.values() for row in rows for entry in row.entries.values()
        )
        answer["draft"] = asdict(draft) if is_editable and not any(p.code in _NOT_EDITABLE for p in problems) else None
    warnings = result._outcome.readings.warnings if result else sheet._readings.warnings
    for key, listed in (("problems", problems), ("warnings", warnings)):
        answer[key] = [{**one.as_json(lang), "name": names.get(one.cell or "")} for one in listed[:200]]
    if result:
        context = {"tables": result._tables(), "charts": result._charts(), "sheet": result._outcome.readings}
        answer["results"] = render_page("web/results.html", lang, None, **context).html
    return jsonify(answer)


def _attempt(sheet: Sheet) -> tuple[Result | None, list[Problem]]:
    try:
        return evaluate(sheet), []
    except SheetError as error:
        return None, error.problems


@routes.post("/document/<what>")
def document(what: str) -> Response:
    data, _ = _source()
    sheet = _load(data)
    stem = safe_name(" ".join(filter(None, (sheet.kind, sheet._readings.text("student_id")))).replace(" ", "-"))
    if what == "sheet":
        return download(sheet._source.data, f"{stem}.{sheet._source.extension}")
    if what == "feedback":
        return download(_self_check(sheet), f"{stem}-feedback.html")
    if what not in _FORMATS:
        abort(404)
    made = render(evaluate(sheet), format=_FORMATS[what])
    response = download(made.data, f"{stem}-results.xlsx" if what == "xlsx" else f"{stem}.{made.format}")
    response.headers["X-Notes"] = jsonify(made.notes).get_data(as_text=True).strip()
    return response


def _self_check(sheet: Sheet) -> bytes:
    with tempfile.TemporaryDirectory(prefix="labreport-") as folder:
        file, out = Path(folder, f"{sheet.kind}.{sheet._source.extension}"), Path(folder, "out")
        file.write_bytes(sheet._source.data)
        settings = Settings(out, False, sheet._source.options, None, None, None, None)
        grades = grade_class([file], settings, lambda done, total: None)
        page: str = grades["submissions"][0]["feedback"] or "overview.html"
        return (out / page).read_bytes()
