"""The Flask application: the page, its guards and its error answers."""

import re

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from labreport._language.catalogue import LANGS
from labreport._language.text import say, say_in
from labreport._model.problems import SheetError, UsageError
from labreport._report.pages import TEMPLATES, render_page
from labreport._spreadsheets.limits import MEGABYTE

from . import instructor, student
from .form_json import describe_kinds
from .requests import page_language

UPLOAD_BYTES = 200 * MEGABYTE
_MOST_FILES = 5000
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; font-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)


def create_app() -> Flask:
    app = Flask("labreport", static_folder=TEMPLATES / "web" / "static", static_url_path="/static")
    app.config.update(MAX_CONTENT_LENGTH=UPLOAD_BYTES, MAX_FORM_PARTS=_MOST_FILES, MAX_FORM_MEMORY_SIZE=5 * MEGABYTE)
    app.extensions["gradings"] = instructor.Gradings()
    app.register_blueprint(student.routes)
    app.register_blueprint(instructor.routes)
    app.add_url_rule("/", view_func=_page)
    app.before_request(_refuse_foreign)
    app.after_request(_add_headers)
    for error in (HTTPException, SheetError, UsageError):
        app.register_error_handler(error, _explain)
    return app


def _page() -> str:
    lang = page_language()
    others = [(code, say_in("its own name", "English")(code)) for code in LANGS if code != lang]
    context = {"kinds": describe_kinds(lang), "upload_bytes": UPLOAD_BYTES, "other_languages": others}
    return render_page("web/index.html", lang, None, **context).html


def _refuse_foreign() -> None:
    """Another site can make the browser call 127.0.0.1, or point its own name at it."""
    host = request.headers.get("Host", "")
    if not _OWN_HOST.fullmatch(host) or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
        abort(403)


def _add_headers(response: Response) -> Response:
    if request.path.endswith(".js"):  # the Windows registry may call scripts plain text, which browsers refuse to run
        response.mimetype = "text/javascript"
    response.headers.update(
        {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
    )
    return response


def _explain(error: Exception) -> tuple[Response, int]:
    lang = page_language()
    if isinstance(error, SheetError):
        return jsonify(error="\n".join(problem.line(lang) for problem in error.problems)), 422
    if isinstance(error, UsageError):
        return jsonify(error=error.message(lang)), 400
    assert isinstance(error, HTTPException)
    if isinstance(error, RequestEntityTooLarge):
        message = say("The upload is too large, or has too many files.")
    else:
        message = say("The request could not be served ({code}).", code=error.code)
    return jsonify(error=message(lang)), error.code or 500
