"""The Flask application: the page and its error answers."""

from collections.abc import Iterable
from typing import Any

from flask import Flask, Response, jsonify, request
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from labreport._kinds import all_kinds
from labreport._kinds._shared.kind import Kind
from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import Text, say, say_in
from labreport._model.lab_file import LabFile
from labreport._model.problems import SheetError, UsageError
from labreport._report.pages import TEMPLATES, render_page
from labreport._spreadsheets.limits import MEGABYTE
from labreport._system.failures import apology, failure_of, report
from labreport._system.files import cannot_write

from . import student
from .form_json import MOST_ROWS, describe_kind
from .guards import add_headers, refuse_foreign
from .requests import Site, page_language, site
from .workers import LOCAL, SHARED, Limits, Runner, Workers, WorkFailed

_MOST_FILES = 5000
_TYPED_BYTES = 5 * MEGABYTE
_ERRORS = {
    403: say("The page is not offered under this address."),
    404: say("There is no such page or run; it may have been deleted."),
    503: say("The server is busy. Try again in a moment; what you typed is kept."),
}


def create_app(
    hosts: Iterable[str] | None = None,
    lab: LabFile | None = None,
    limits: Limits | None = None,
    workers: Runner | None = None,
) -> Flask:
    """With `hosts` it is shared under those names, and then has none of the instructor's routes."""
    app = Flask("labreport", static_folder=TEMPLATES / "web" / "static", static_url_path="/static")
    limits = limits or (LOCAL if hosts is None else SHARED)
    app.config.update(
        MAX_CONTENT_LENGTH=limits.upload_bytes, MAX_FORM_PARTS=_MOST_FILES, MAX_FORM_MEMORY_SIZE=_TYPED_BYTES
    )
    app.extensions["labreport"] = Site(
        None if hosts is None else frozenset(hosts), lab, limits, workers or Workers(limits)
    )
    app.register_blueprint(student.routes)
    if hosts is None:
        from . import instructor

        instructor.add_to(app)
    else:
        app.add_url_rule("/share", view_func=_share_page)
    app.add_url_rule("/", view_func=_page)
    app.before_request(refuse_foreign)
    app.after_request(add_headers)
    app.register_error_handler(Exception, _answer_to)
    return app


def page_context(kinds: Iterable[Kind[Any]], lang: Lang, limits: Limits, is_shared: bool) -> dict[str, object]:
    """For the page's templates, whether they are served or written as a static site."""
    return {
        "kinds": [describe_kind(kind, lang) for kind in kinds],
        "upload_bytes": limits.upload_bytes,
        "most_rows": MOST_ROWS,
        "is_shared": is_shared,
        "languages": [(code, say_in("its own name", "English")(code)) for code in LANGS],
    }


def _page() -> str:
    lang, kinds = page_language(), all_kinds(site().lab, with_library=True)
    context = page_context(kinds.values(), lang, site().limits, site().is_shared)
    return render_page("web/index.html", lang, None, **context).html


def _share_page() -> str:
    """For the projector: the address under which it was itself opened."""
    import segno

    code = segno.make(request.url_root, micro=False).svg_inline(omitsize=True, light="#fff")
    return render_page("web/share.html", page_language(), None, address=request.url_root, code=Markup(code)).html


def _answer_to(error: Exception) -> tuple[Response, int]:
    message, status = _explained(error)
    response = jsonify(error=message(page_language()))
    if isinstance(error, HTTPException):
        response.headers.extend((name, value) for name, value in error.get_headers() if name == "Retry-After")
    return response, status


def _explained(error: Exception) -> tuple[Text, int]:
    limits = site().limits
    match error:
        case SheetError():
            return error.in_any_language(), 422
        case UsageError():
            return error.message, 400
        case HTTPException(code=413):
            message = say(
                "The upload is too large. The limits are {size} MB and {n} files, and {typed} MB for what is typed.",
                size=limits.upload_bytes // MEGABYTE,
                n=_MOST_FILES,
                typed=_TYPED_BYTES // MEGABYTE,
            )
            return message, 413
        case HTTPException(code=int(code)):
            return _ERRORS.get(code) or say("The request could not be served ({code}).", code=code), code
        case WorkFailed() if error.failure.timed_out:
            report(error.failure)
            return say("The sheet is too large: its work was stopped after {n} s.", n=float(limits.seconds)), 504
        case WorkFailed():
            return apology(error.failure, site().is_shared), 500
        case OSError() if error.filename and not site().is_shared:
            return cannot_write(error), 507
    return apology(failure_of(error), site().is_shared), 500
