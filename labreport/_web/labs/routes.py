"""The routes of the lab editor. A shared page does not have them."""

import io
import zipfile
from typing import Any

from flask import Blueprint, Flask, Response, abort, current_app, jsonify, request

from labreport._kinds import kind_names
from labreport._lab_files.files import is_plain_name
from labreport._lab_files.picture import PictureError, picture_url
from labreport._language.text import joined, quoted, say
from labreport._model.lab_file import LabFile
from labreport._model.problems import Problem, UsageError
from labreport._reading.toml_lines import with_top_key
from labreport._system.files import safe_name
from labreport._web import student_jobs
from labreport._web.order import Order
from labreport._web.requests import download, page_language, site, upload_name
from labreport._web.workers import WorkFailed

from .beginnings import copy_of, dropped_lab, originals, title_of
from .saved import SavedLab, SavedLabs, as_typed, name_in, pictures_in
from .trial import listed, tried

routes = Blueprint("labs", __name__, url_prefix="/api/labs")


def add_to(app: Flask) -> None:
    app.extensions["labs"] = SavedLabs()
    app.register_blueprint(routes)


def saved_labs() -> SavedLabs:
    labs: SavedLabs = current_app.extensions["labs"]
    return labs


def _as_json(lab: SavedLab) -> dict[str, str]:
    return {"key": lab.key, "title": lab.title(page_language()), "name": lab.name}


def _in_worker(job: student_jobs.Job, lab: LabFile, **details: Any) -> student_jobs.Answer:
    return site().workers.run(job, Order(page_language(), name_in(lab.data.decode()), lab, None, None, "", details))


@routes.get("")
def all_labs() -> Response:
    lang = page_language()
    return jsonify(
        labs=[_as_json(lab) for lab in saved_labs().listed()],
        originals=[{"key": key, "title": title_of(path)(lang)} for key, path in originals(lang).items()],
    )


@routes.post("")
def create() -> Response:
    if files := request.files.getlist("files"):
        lab = dropped_lab({file.filename or "": file.read() for file in files})
    else:
        original = originals(page_language()).get(request.form["original"]) or abort(404)
        lab = copy_of(original, [saved.name for saved in saved_labs().listed()])
    return jsonify(key=saved_labs().create(lab))


@routes.get("/<key>")
def opened(key: str) -> Response:
    labs = saved_labs()
    return jsonify(**_as_json(labs.described(key)), text=labs.text(key))


@routes.post("/<key>")
def save(key: str) -> Response:
    known = [as_typed(text) for text in request.form.getlist("known")]
    return jsonify(key=saved_labs().save(key, as_typed(request.form["text"]), known))


@routes.post("/<key>/trial")
def trial(key: str) -> Response:
    labs, lang = saved_labs(), page_language()
    lab, described = labs.unchecked(key), labs.described(key)
    try:
        answer = _in_worker(tried, lab)
    except WorkFailed as error:
        if not error.failure.timed_out:
            raise
        raise UsageError(say("Trying the lab took too long, and was stopped. Undo your last change.")) from None
    assert isinstance(answer, dict)
    if described.name in (*kind_names(), *(other.name for other in labs.listed() if other.key != key)):
        clash = say(
            "another lab is called {name} too, so their workbooks could be mixed up in grading. Choose another name, "
            "unless you have handed out workbooks with this one.",
            name=quoted(described.name),
        )
        answer["notes"].insert(0, listed(Problem("faulty-lab", "name", clash), lab.data.decode(), lang))
    if answer["example"] or answer["faults"]:
        answer["example"] = labs.last_example(key, lang, answer["example"])
    return jsonify(answer | _as_json(described))


@routes.post("/<key>/picture")
def picture(key: str) -> Response:
    """Keeps the picture, and gives the text that names it. The editor saves that like anything typed."""
    file, text = request.files["picture"], as_typed(request.form["text"])
    name, data = upload_name(file.filename), file.read()
    if not is_plain_name(name):
        raise UsageError(say("Choose an SVG, PNG or JPEG picture, with a name of at most 100 characters."))
    try:
        picture_url(data)
    except PictureError as error:
        raise UsageError(joined([name, error.message], ": ")) from None
    saved_labs().put(key, name, data)
    return jsonify(text=text if name in pictures_in(text) else with_top_key(text, "picture", name))


@routes.get("/<key>/file")
def lab_file(key: str) -> Response:
    """Zipped if it has a picture, so that the two stay together under their names."""
    lab, stem = saved_labs().unchecked(key), safe_name(saved_labs().described(key).name or "lab")
    if not lab.pictures:
        return download(lab.data, f"{stem}.toml")
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in ((f"{stem}.toml", lab.data), *lab.pictures):
            archive.writestr(name, content)
    return download(data.getvalue(), f"{stem}.zip")


@routes.get("/<key>/blank")
def blank(key: str) -> Response:
    workbook = _in_worker(student_jobs.blank, saved_labs().unchecked(key), example=False)
    assert isinstance(workbook, student_jobs.Download)
    return download(workbook.data, workbook.name)


@routes.post("/<key>/delete")
def delete(key: str) -> Response:
    saved_labs().delete(key)
    return jsonify(key=key)
