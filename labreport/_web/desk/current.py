"""The runs, as the routes reach them."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import current_app, request

from labreport._language.audience import for_page

from .run import DeskRun
from .runs import Runs


def all_runs() -> Runs:
    runs: Runs = current_app.extensions["runs"]
    return runs


@contextmanager
def locked(key: str) -> Iterator[DeskRun]:
    run, _ = all_runs().get(key)
    with run.lock, for_page():
        yield run


def regrade(key: str) -> None:
    all_runs().get(key)[0].changed()
    all_runs().start(key, pdf=bool(request.form.get("pdf")))
