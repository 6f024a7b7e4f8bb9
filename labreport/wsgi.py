"""The student's page as a WSGI application, for a department's server: `labreport.wsgi:application`."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from labreport._language.text import say
from labreport._model.problems import UsageError

if TYPE_CHECKING:
    from wsgiref.types import WSGIApplication

    application: WSGIApplication

__all__ = ["application", "create_app"]


def create_app(hosts: Iterable[str], *, lab: str | os.PathLike[str] | None = None) -> "WSGIApplication":
    """`hosts` are the names under which browsers reach it. It never has the instructor's routes."""
    from labreport._kinds import open_lab
    from labreport._web import app
    from labreport._web.guards import host_name

    names = [host_name(host.strip()) for host in ([hosts] if isinstance(hosts, str) else hosts)]
    if not names or not all(names):
        raise UsageError(say("Give the page's host names, such as lab.example.org, in LABREPORT_HOSTS."))
    return app.create_app(names, open_lab(Path(lab)) if lab else None)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:  # made on first use, so that create_app needs no environment
        if name != "application":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        hosts = os.environ.get("LABREPORT_HOSTS", "").replace(",", " ").split()
        globals()[name] = create_app(hosts, lab=os.environ.get("LABREPORT_LAB"))
        return globals()[name]
