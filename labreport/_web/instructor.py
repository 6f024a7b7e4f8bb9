"""The instructor's routes. Uploads are deleted when grading ends; the results stay in memory, as one zip."""

import io
import secrets
import tempfile
import threading
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort, current_app, jsonify, request, send_file
from werkzeug.datastructures import FileStorage

from labreport._api import grade
from labreport._classroom.summary import STATUS_NAMES, gradebook_lines
from labreport._language.catalogue import Lang
from labreport._language.text import say
from labreport._marking.rubric_file import default_rubric_text
from labreport._model.problems import UsageError

from .requests import download, page_language, upload_name

routes = Blueprint("instructor", __name__, url_prefix="/api")

_KEPT = 20  # finished runs
_SHOWN = ("file", "name", "student_id", "status", "score", "max_score", "percent", "grade", "feedback")


@dataclass
class Grading:
    state: dict[str, Any] = field(default_factory=lambda: {"done": 0, "total": 0, "finished": False})
    archive: bytes = b""


class Gradings:
    def __init__(self) -> None:
        self._runs: dict[str, Grading] = {}
        self._lock = threading.Lock()
        self.turn = threading.Lock()  # one run already uses every core

    def add(self) -> tuple[str, Grading]:
        with self._lock:
            for key in [key for key, run in self._runs.items() if run.state["finished"]][:-_KEPT]:
                del self._runs[key]
            key = secrets.token_urlsafe(16)
            self._runs[key] = Grading()
            return key, self._runs[key]

    def get(self, key: str) -> Grading:
        return self._runs.get(key) or abort(404)


def _gradings() -> Gradings:
    gradings: Gradings = current_app.extensions["gradings"]
    return gradings


@routes.get("/rubric")
def rubric() -> Response:
    return download(default_rubric_text(page_language()).encode(), "rubric.toml")


@routes.post("/gradings")
def start() -> Response:
    uploads = request.files.getlist("files")
    if not uploads:
        raise UsageError(say("Choose at least one file."))
    folder = tempfile.TemporaryDirectory(prefix="labreport-")
    root = Path(folder.name)
    for upload in uploads:
        _save(upload, root / "class")
    options: dict[str, Any] = {
        key: _save(file, root / key) for key in ("rubric", "gradebook") if (file := request.files.get(key))
    }
    options |= {"pdf": bool(request.form.get("pdf")), "assignment": request.form.get("assignment") or None}
    key, run = _gradings().add()
    threading.Thread(target=_grade, args=(run, _gradings().turn, folder, page_language(), options), daemon=True).start()
    return jsonify(id=key)


def _save(upload: FileStorage, folder: Path) -> Path:
    name, count = upload_name(upload.filename), 1
    path = folder / name
    while path.exists():
        count += 1
        path = folder / f"({count})" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    upload.save(path)
    return path


def _grade(
    run: Grading, turn: threading.Lock, folder: "tempfile.TemporaryDirectory[str]", lang: Lang, options: dict[str, Any]
) -> None:
    root = Path(folder.name)
    outcome: dict[str, Any]
    try:
        with turn, folder:
            grades = grade(
                [root / "class"],
                root / "out",
                lang=lang,
                progress=lambda done, total: run.state.update(done=done, total=total),
                **options,
            )
            run.archive = _zipped(root / "out")
        outcome = {
            "rows": [_row(one, lang) for one in grades["submissions"]],
            "notes": [*grades["notes"], *gradebook_lines(grades)],
        }
    except UsageError as error:
        outcome = {"error": error.message(lang).replace(str(root), "…")}
    except Exception as error:  # the page must hear of any end, or it would wait for ever
        outcome = {"error": f"{type(error).__name__}: {error}"}
    run.state = {**run.state, **outcome, "finished": True}


def _row(one: dict[str, Any], lang: Lang) -> dict[str, Any]:
    remarks = [*one["problems"][:3], *(flag["message"] for flag in one["flags"])]
    mistakes = ", ".join(dict.fromkeys(check["mistake"] for check in one["checks"] if check["mistake"]))
    return {
        **{key: one[key] for key in _SHOWN},
        "status_name": STATUS_NAMES[one["status"]](lang),
        "remarks": " ".join([*remarks, mistakes]).strip(),
    }


def _zipped(folder: Path) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(path for path in folder.rglob("*") if path.is_file()):
            archive.write(path, path.relative_to(folder).as_posix())
    return data.getvalue()


@routes.get("/gradings/<key>")
def state(key: str) -> Response:
    return jsonify(_gradings().get(key).state)


@routes.get("/gradings/<key>/grades.zip")
def everything(key: str) -> Response:
    return download(_gradings().get(key).archive or abort(404), "grades.zip")


@routes.get("/gradings/<key>/files/<path:name>")
def one_file(key: str, name: str) -> Response:
    with zipfile.ZipFile(io.BytesIO(_gradings().get(key).archive or abort(404))) as archive:
        if name not in archive.namelist():
            abort(404)
        return send_file(io.BytesIO(archive.read(name)), download_name=name.rpartition("/")[2])
