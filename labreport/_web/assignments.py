"""The routes for setting an assignment. A shared page does not have them."""

import io
import json
import zipfile
from typing import Any

from flask import Blueprint, Response, abort, jsonify, request

from labreport._classroom.run_folder import SHEETS, STATEMENTS
from labreport._kinds import get_kind, kind_of_lab
from labreport._language.text import joined, say
from labreport._model.problems import SheetError, UsageError
from labreport._reading.given_files import GivenFile

from .desk import model_jobs, uploads
from .desk.current import all_runs, locked, regrade
from .desk.run import DeskRun
from .form_json import describe_kind
from .labs.routes import saved_labs
from .order import Order, packed
from .requests import download, page_language, site, upload_name
from .student_jobs import Job

routes = Blueprint("assignments", __name__, url_prefix="/api")


def _in_worker(job: Job, run: DeskRun, file: bytes | None = None, draft: str | None = None) -> dict[str, Any]:
    details = {"rubric": run.rubric, "model_lang": run.model_lang}
    answer = site().workers.run(job, Order(page_language(), run.saved.kind, run.lab, file, draft, "", details))
    assert isinstance(answer, dict)
    return answer


@routes.post("/assignments")
def begin() -> Response:
    """With one of our kinds, or with a copy of one of the instructor's own labs."""
    lab = saved_labs().get(request.form["lab"]) if "lab" in request.form else site().lab
    kind = kind_of_lab(lab) if lab and "lab" in request.form else get_kind(request.form["kind"], lab)
    key = all_runs().create()
    with locked(key) as run:
        run.saved.kind, run.saved.lang = kind.name, page_language()
        run.saved.title = kind.form.title(run.saved.lang)[:100]
        if lab and kind is kind_of_lab(lab):
            uploads.set_lab(run, lab)
        run.save()
    return jsonify(id=key)


@routes.get("/gradings/<key>/assignment")
def assignment(key: str) -> Response:
    lang = page_language()
    with locked(key) as run:
        planning, lab = run.planning, run.lab
        workbook, roster_file, roster = planning.workbook, planning.roster_file, planning.roster
        answer = {
            "described": describe_kind(run.kind, lang),
            "lab": lab and packed(lab),
            "draft": json.loads(planning.draft or "null"),
            "workbook": workbook and workbook.name,
            "roster": [],
        }
        if roster and roster_file:
            groups = {student.group for student in roster.students} - {""}
            counts = say("students: {n}, groups: {groups}", n=len(roster.students), groups=len(groups))
            answer["roster"] = [line(lang) for line in (joined([roster_file.name, counts], " – "), *roster.notes)]
    return jsonify(answer)


@routes.post("/gradings/<key>/model")
def model(key: str) -> Response:
    """Keeps what is typed, faulty or not, and checks the model."""
    with locked(key) as run:
        if "draft" in request.form:
            run.planning.set_draft(request.form["draft"], run.kind)
        if request.form.get("remove") == "workbook":
            run.planning.set_workbook(None)
        draft = None if run.planning.workbook else run.planning.draft
        file = None if draft else run.planning.model(run.kind, run.model_lang).data
    return jsonify(_in_worker(model_jobs.checked_model, run, file, draft))


@routes.get("/gradings/<key>/example")
def example(key: str) -> Response:
    return jsonify(_in_worker(model_jobs.example_draft, all_runs().get(key)[0]))


@routes.post("/gradings/<key>/planned")
def planned_files(key: str) -> Response:
    """Each is the model, the roster, or else a rubric or a lab file."""
    run, _ = all_runs().get(key)
    files = [GivenFile(upload_name(file.filename), file.read()) for file in request.files.getlist("files")]
    if any(file.name.lower().endswith(".toml") for file in files):
        with locked(key):
            files = [GivenFile(*file) for file in uploads.take_settings(run, files)]
    for file in files:
        kind = _in_worker(model_jobs.kind_of_file, run, file.data)["kind"]
        with locked(key):
            _keep_planned(run, file, kind)
    return jsonify(id=key)


def _keep_planned(run: DeskRun, file: GivenFile, kind: str | None) -> None:
    if kind == run.saved.kind:
        run.planning.set_workbook(file)
    elif kind:
        raise UsageError(say("{file} is the sheet of another lab than this assignment's.", file=file.name))
    else:
        try:
            run.planning.set_roster(file)
        except SheetError as error:
            raise UsageError(joined([file.name, error.in_any_language()], ":\n")) from None


@routes.post("/gradings/<key>/issue")
def issue(key: str) -> Response:
    """Asks first, if sheets that may be out already would be replaced."""
    with locked(key) as run:
        run.planning.needed_roster()
        if not request.form.get("force") and run.would_replace_sheets():
            return jsonify(replaces=True)
        run.saved.is_to_issue = True
        regrade(key)
    return jsonify(replaces=False)


@routes.get("/gradings/<key>/handout.zip")
def handout(key: str) -> Response:
    """All that the students get, and not the key."""
    with locked(key) as run, zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        names = [name for name in run.files.handouts() if name.partition("/")[0] in (SHEETS, STATEMENTS)]
        for name in names or abort(404):
            archive.write(run.folder / name, name)
    return download(data.getvalue(), "handout.zip")
