"""The student's routes. Nothing is kept between requests: the page sends the file or the typed draft each time."""

import json
from typing import Any

from flask import Blueprint, Response, abort, jsonify, request

from . import import_step, student_jobs
from .order import Order, unpacked
from .requests import download, page_language, site
from .student_jobs import Download, Job

routes = Blueprint("student", __name__, url_prefix="/api")
_PASTED_ROWS, _PASTED_COLUMNS = 4, 100


def _answer(job: Job, kind: str | None = None, **details: Any) -> Response:
    file, lab = request.files.get("file"), request.files.get("lab")
    order = Order(
        page_language(),
        kind or request.form.get("kind") or None,
        unpacked(lab.read()) if lab else site().lab,
        file.read() if file is not None else None,
        request.form.get("draft"),
        request.form.get("map", ""),
        details,
    )
    answer = site().workers.run(job, order)
    if not isinstance(answer, Download):
        return jsonify(answer)
    response = download(answer.data, answer.name)
    response.headers["X-Notes"] = json.dumps(answer.notes)
    return response


def _sent(name: str) -> Any:
    try:
        return json.loads(request.form.get(name, "{}"))
    except (ValueError, RecursionError):
        abort(400)


def _hides_results() -> bool | None:
    """With None, they are hidden if the sheet was issued for own calculation."""
    return {"1": True, "0": False}.get(request.form.get("hide", ""))


@routes.route("/<any(blank, example):what>/<kind>", methods=["GET", "POST"])
def workbook(what: str, kind: str) -> Response:
    return _answer(student_jobs.blank, kind, example=what == "example")


@routes.post("/evaluate")
def evaluate() -> Response:
    return _answer(student_jobs.evaluation, step=request.form.get("step"), hide=_hides_results())


@routes.post("/check")
def check() -> Response:
    return _answer(student_jobs.check)


@routes.post("/sketch")
def sketch() -> Response:
    return _answer(student_jobs.sketch)


@routes.post("/qr")
def qr_code() -> Response:
    return _answer(student_jobs.qr_code, text=request.form.get("text", ""))


@routes.post("/import")
def import_file() -> Response:
    return _answer(
        import_step.import_file, choices=import_step.checked_choices(_sent("choices")), hide=_hides_results()
    )


@routes.post("/header")
def header() -> Response:
    rows = _sent("rows")
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        abort(400)
    texts = [[*map(str, row[:_PASTED_COLUMNS])] for row in rows[:_PASTED_ROWS]]
    return _answer(student_jobs.header, table=request.form.get("table"), rows=texts)


@routes.post("/lab")
def lab() -> Response:
    return _answer(
        student_jobs.described_lab, files={one.filename or "": one.read() for one in request.files.getlist("files")}
    )


@routes.post("/document/<any(pdf, html, xlsx, sheet, feedback, export):what>")
def document(what: str) -> Response:
    return _answer(student_jobs.document, what=what, is_shared=site().is_shared)
