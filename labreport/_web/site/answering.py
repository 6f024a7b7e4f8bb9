"""The page's requests, answered inside the browser. worker.js calls `answer` and `idle_work`."""

import contextlib
import os
import sys
from collections.abc import Generator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Protocol

from flask import Flask
from werkzeug.test import EnvironBuilder, run_wsgi_app

from labreport._kinds import kind_of_lab
from labreport._language.catalogue import DEFAULT_LANG
from labreport._model.lab_file import LabFile, noticed_labs
from labreport._model.problems import SheetError
from labreport._reading.options import Options
from labreport._reading.our_workbook.identity import named_labs
from labreport._system.failures import debugging
from labreport._workflow.loading import open_source

from ..app import create_app
from ..import_step import import_file
from ..order import Order, unpacked
from ..student_jobs import Answer, Job, carry_out, warm_up
from ..workers import IN_BROWSER
from .bytecode import compiled

_PROGRAM = Path(__file__).parents[3]
LABS = "labs.jsonl"  # beside the packages, a lab file in each line


class _Bytes(Protocol):
    """A Uint8Array."""

    def to_bytes(self) -> bytes: ...


class InProcess:
    """The web worker is itself what the page stops when it takes too long, so no other process is needed."""

    def __init__(self, labs: Sequence[LabFile]) -> None:
        self._labs = {kind_of_lab(lab).name: lab for lab in labs}

    def __len__(self) -> int:
        return 1

    def run(self, job: Job, order: Order) -> Answer:
        outcome = carry_out((job, order._replace(lab=order.lab or self._lab_for(job, order))))
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def close(self) -> None:
        pass

    def _lab_for(self, job: Job, order: Order) -> LabFile | None:
        """An order has one lab file: the one that the user picks for a file, or that the file names, or the page's."""
        names = [order.kind]
        if job is import_file and self._labs:
            names = [order.details["choices"].get("kind"), *_labs_named_in(order.file or b""), order.kind]
        return next((self._labs[name] for name in names if name in self._labs), None)


def _labs_named_in(file: bytes) -> list[str]:
    with contextlib.suppress(SheetError):  # the import step will say what is wrong
        grids = open_source(file, Options())[1]
        return [name for grid in grids for name in noticed_labs(grid.texts.values())] or named_labs(grids)
    return []


@cache
def _application() -> Flask:
    # A log would be lost with the tab, so there is none to point to; a failure's trace goes to the console.
    os.environ["LABREPORT_DATA"] = os.devnull
    debugging.set()
    labs = [unpacked(line) for line in (_PROGRAM / LABS).read_bytes().splitlines()]
    return create_app(["localhost"], None, IN_BROWSER, InProcess(labs))


def answer(method: str, address: str, content_type: str, body: _Bytes) -> dict[str, Any]:
    request = EnvironBuilder(f"/{address}", method=method, content_type=content_type, data=body.to_bytes())
    chunks, status, headers = run_wsgi_app(_application(), request.get_environ(), buffered=True)
    return {"status": int(status.split()[0]), "headers": [*map(list, headers.items())], "body": b"".join(chunks)}


def idle_work(program: _Bytes | None) -> Generator[None, None, dict[str, bytes] | None]:
    """In steps: loads what a result needs, and then, if the `program` is given, compiles it for the next visit."""
    carry_out((warm_up, Order(DEFAULT_LANG, "pipe-loss", None, None, None, "", {"what": "html", "is_shared": False})))
    yield
    if program is None:
        return None
    standard = next(Path(place) for place in sys.path if place.endswith(".zip"))
    return {
        "program.zip": (yield from compiled(program.to_bytes(), _PROGRAM)),
        "python_stdlib.zip": (yield from compiled(standard.read_bytes(), standard)),
    }
