"""The instructor's routes. A shared page does not have them."""

import io
import zipfile

from flask import Blueprint, Flask, Response, abort, jsonify, request, send_file

from labreport._classroom.run_folder import FILLED_GRADEBOOK, HANDOUT_ZIP, KEY, OVERVIEW, ZIPS
from labreport._classroom.settings import GRADEBOOK, LAB, MAP, RUBRIC
from labreport._language.catalogue import known_language
from labreport._language.text import say
from labreport._marking.rubric_file import default_rubric_text
from labreport._model.problems import UsageError

from . import assignments
from .desk import uploads
from .desk.current import all_runs, locked, regrade
from .desk.overview import run_json
from .desk.review import Review
from .desk.rubric_form import marks_following, rubric_form, rubric_from_form
from .desk.runs import Runs
from .labs import routes as labs
from .requests import download, page_language, site, upload_name

routes = Blueprint("instructor", __name__, url_prefix="/api")


def add_to(app: Flask) -> None:
    app.extensions["runs"] = Runs()
    app.register_blueprint(routes)
    app.register_blueprint(assignments.routes)
    labs.add_to(app)


@routes.get("/rubric")
def default_rubric() -> Response:
    return download(default_rubric_text(page_language(), site().lab).encode(), RUBRIC)


@routes.get("/gradings")
def listed() -> Response:
    runs = [{"id": key, "title": run.saved.title, "created": run.saved.created} for key, run in all_runs().listed()]
    return jsonify(runs=runs, folder=str(all_runs().folder))


@routes.post("/gradings")
def create() -> Response:
    if not (files := request.files.getlist("files")):
        raise UsageError(say("Choose at least one file."))
    key = all_runs().create()
    try:
        with locked(key) as run:
            run.saved.title = upload_name(files[0].filename) + (f" + {len(files) - 1}" if files[1:] else "")
            run.saved.lang = page_language()
            if lab := site().lab:
                uploads.set_lab(run, lab)
        return change(key)
    except Exception:
        all_runs().delete(key)
        raise


@routes.post("/gradings/<key>")
def change(key: str) -> Response:
    """Takes files and settings, and grades again."""
    with locked(key) as run:
        uploads.add_files(run, [(upload_name(one.filename), one.read()) for one in request.files.getlist("files")])
        for name, replace in (("rubric", uploads.set_rubric), ("gradebook", uploads.set_gradebook)):
            if file := request.files.get(name):
                replace(run, upload_name(file.filename), file.read())
        if name := {"lab": LAB, "map": MAP, "gradebook": GRADEBOOK}.get(request.form.get("remove", ""), ""):
            uploads.remove_setting(run, name)
        run.saved.lang = known_language(request.form.get("language")) or run.saved.lang
        run.saved.assignment = request.form.get("assignment", run.saved.assignment).strip()[:200]
        regrade(key)
    return jsonify(id=key)


@routes.get("/gradings/<key>")
def state(key: str) -> Response:
    return jsonify(run_json(*all_runs().get(key), page_language(), request.args.get("version", type=int)))


@routes.post("/gradings/<key>/title")
def rename(key: str) -> Response:
    with locked(key) as run:
        run.saved.title = request.form["title"].strip()[:100] or run.saved.title
        run.save()
    return jsonify(id=key)


@routes.post("/gradings/<key>/<any(cancel, discard, delete):what>")
def stop(key: str, what: str) -> Response:
    all_runs().cancel(key)
    if what == "delete":
        all_runs().delete(key)
    elif what == "discard":
        all_runs().get(key)[0].discard_waiting()
        regrade(key)
    return jsonify(id=key)


@routes.route("/gradings/<key>/rubric", methods=["GET", "POST"])
def rubric(key: str) -> Response:
    with locked(key) as run:
        if request.method == "POST":
            with marks_following(run, request.form):
                uploads.set_rubric(run, RUBRIC, rubric_from_form(run, request.form))
            regrade(key)
        return jsonify(page=rubric_form(run, page_language()))


@routes.route("/gradings/<key>/student", methods=["GET", "POST"])
def student(key: str) -> Response:
    with locked(key) as run:
        review = Review(run, request.args["file"], request.args.get("attempt", 1, int), page_language())
        if request.method == "POST":
            form = request.form
            review.adjust(form["item"], form.get("row", type=int), form["points"], form.get("comment", ""))
            regrade(key)
        return jsonify(review.page())


@routes.get("/gradings/<key>/student/file")
def students_file(key: str) -> Response:
    with locked(key) as run:
        file = Review(run, request.args["file"], request.args.get("attempt", 1, int), page_language()).file
    return download(file.data, upload_name(file.name))


@routes.post("/gradings/<key>/student/remove")
def remove_file(key: str) -> Response:
    with locked(key) as run:
        file = Review(run, request.args["file"], request.args.get("attempt", 1, int), page_language()).file
        run.saved.to_remove.append((file.name, file.attempt))
        regrade(key)
    return jsonify(id=key)


@routes.get("/gradings/<key>/grades.zip")
def everything(key: str) -> Response:
    """With the record too, so that the command line can go on from it."""
    with locked(key) as run, zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        if not run.saved.generation:
            abort(404)
        files = {name: run.folder / name for name in run.files.files()}
        if rubric_file := run.setting(RUBRIC):
            files[RUBRIC] = rubric_file
        for name, path in sorted(files.items()):
            archive.write(path, name)
    return download(data.getvalue(), "grades.zip")


@routes.get("/gradings/<key>/files/<path:name>")
def one_file(key: str, name: str) -> Response:
    with locked(key) as run:
        pages = {one[kind] for one in run.grades["submissions"] for kind in ("feedback", "feedback_pdf")}
        others = (OVERVIEW, "grades.xlsx", FILLED_GRADEBOOK, KEY, HANDOUT_ZIP, *ZIPS.values())
        if name not in (*pages, *others) or not (run.folder / name).is_file():
            abort(404)
        return send_file(io.BytesIO((run.folder / name).read_bytes()), download_name=name.rpartition("/")[2])
