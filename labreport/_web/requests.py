"""What the routes share: the page's language, uploads and downloads."""

import io
from pathlib import PurePosixPath
from typing import NamedTuple

from flask import Response, current_app, request, send_file

from labreport._language.catalogue import DEFAULT_LANG, LANGS, Lang, known_language
from labreport._model.lab_file import LabFile
from labreport._system.files import safe_name

from .workers import Limits, Runner


class Site(NamedTuple):
    """What one server offers, and to whom."""

    hosts: frozenset[str] | None  # the names that a shared page goes by
    lab: LabFile | None
    limits: Limits
    workers: Runner

    @property
    def is_shared(self) -> bool:
        return self.hosts is not None


def site() -> Site:
    found: Site = current_app.extensions["labreport"]
    return found


def page_language() -> Lang:
    return known_language(request.args.get("lang") or request.accept_languages.best_match(LANGS)) or DEFAULT_LANG


def upload_name(filename: str | None) -> str:
    path = PurePosixPath((filename or "").replace("\\", "/"))
    return safe_name(path.stem) + ("." + safe_name(path.suffix) if path.suffix else "")


def download(data: bytes, name: str) -> Response:
    return send_file(io.BytesIO(data), as_attachment=True, download_name=name)
