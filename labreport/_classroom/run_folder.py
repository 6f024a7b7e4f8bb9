"""A run's folder: the whole record of one assignment, for the command line and the web page alike.

One grading at a time has it, and its files are replaced together or not at all (`_system/replacement.py`).
"""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock, Timeout

from labreport._language.text import Text, say
from labreport._marking.adjustments import FILE_NAME as ADJUSTMENTS
from labreport._system.files import uninterrupted
from labreport._system.replacement import Replacement, edited_copy, finish, is_below, is_unfinished

GRADES, ARCHIVE, FILLED_GRADEBOOK, OVERVIEW = "grades.json", "handed-in.zip", "gradebook.csv", "overview.html"
FEEDBACK, RECORD, EARLIER = "feedback", "run-record", "earlier"
ASSIGNMENT, MODEL = "issued/assignment.json", "issued/model.xlsx"
SHEETS, STATEMENTS, KEY, HANDOUT_ZIP, REMOVED = "sheets", "statements", "key.xlsx", "handout-moodle.zip", "removed"
ZIPS = {"moodle": "feedback-moodle.zip", "canvas": "feedback-canvas.zip"}
EDITABLE = ("grades.csv", "grades.xlsx", FILLED_GRADEBOOK)
_TABLES = (GRADES, OVERVIEW, *EDITABLE)
_INSTRUCTORS_OWN = re.compile(r"adjustments\.csv|run\.json|\w+-edited-\w+\.(xlsx|csv)")
_LOCK = ".lock"

Grades = dict[str, Any]  # the content of grades.json


@dataclass(frozen=True)
class RunFolder:
    path: Path
    on_wait: Callable[[], None] = lambda: None
    # Held while the files change places, for those in this process who read them.
    readers_lock: AbstractContextManager[Any] = field(default_factory=nullcontext)

    @contextmanager
    def held(self) -> Iterator[Replacement]:
        """Wait for any other grading, and complete one that was cut short. The system frees a dead process's lock."""
        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / _LOCK)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            self.on_wait()
            lock.acquire()
        replacement = Replacement(self.path)
        try:
            with self.readers_lock:
                finish(self.path)
            yield replacement
        finally:
            replacement.abandon()
            lock.release()

    def is_cut_short(self) -> bool:
        return is_unfinished(self.path)

    def commit(self, replacement: Replacement, earlier: Grades | None, dropped_records: list[str]) -> None:
        stale = [*(output_names(earlier) if earlier else ()), *dropped_records]
        with self.readers_lock, uninterrupted():
            replacement.commit(stale, _written_tables(earlier))

    def grades(self) -> Grades | None:
        """None where no run has been here."""
        try:
            grades: Grades = json.loads((self.path / GRADES).read_bytes())
            output_names(grades)
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return grades

    def files(self) -> list[str]:
        """All that makes up the run, by the paths below the folder."""
        grades = self.grades()
        outputs = output_names(grades) if grades else [*_TABLES, ARCHIVE]
        record = [f"{RECORD}/{path.name}" for path in sorted((self.path / RECORD).glob("[!.]*"))]
        removed = grades.get("removed", []) if grades else []
        names = (*outputs, *record, ADJUSTMENTS, ASSIGNMENT, MODEL, *self.handouts(), *filter(is_below, removed))
        return [name for name in names if (self.path / name).is_file()]

    def handouts(self) -> dict[str, str]:
        """What `assign` wrote for the instructor and the students, each with its SHA-256."""
        try:
            written = json.loads((self.path / ASSIGNMENT).read_bytes())["files"]
            return {name: sha256 for name, sha256 in written.items() if is_below(name)}
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return {}

    def keep_copy(self, replacement: Replacement) -> str:
        """Copy the run, whole, to a new folder below this one, which is named."""
        name = next(name for number in count(1) if not (self.path / (name := f"{EARLIER}/{number}")).exists())
        for file in self.files():
            replacement.copy(self.path / file, f"{name}/{file}")
        return name

    def notes_on_edited_tables(self, earlier: Grades | None, written: list[str]) -> list[Text]:
        edited = say("{name} had been edited, so it was copied to {copy}. Lasting changes go into adjustments.csv.")
        unknown = say("{name} may hold changes of yours, so it was copied to {copy}.")
        replaced = {*written, *(output_names(earlier) if earlier else ())}
        return [
            (edited if sha256 else unknown).filled(name=name, copy=copy.name)
            for name, sha256 in _written_tables(earlier).items()
            if name in replaced and (copy := edited_copy(self.path / name, sha256))
        ]


def _written_tables(earlier: Grades | None) -> dict[str, str | None]:
    written = earlier.get("sha256", {}) if earlier else {}
    return {name: written.get(name) for name in EDITABLE}


def output_names(grades: Grades) -> list[str]:
    """The files that a grades.json stands for."""
    pages = (
        PurePosixPath(listed[key] or "") for listed in grades["submissions"] for key in ("feedback", "feedback_pdf")
    )
    return [
        *(f"{FEEDBACK}/{page.name}" for page in pages if page.suffix in (".html", ".pdf")),
        *(name for name in _TABLES if name != FILLED_GRADEBOOK or grades["gradebook"]),
        *(name for name in (ARCHIVE, *ZIPS.values()) if name in grades.get("zips", ())),
    ]


def is_output(below: Path) -> bool:
    """Whether a run writes to this path in its folder."""
    return below.parts[:1] in ((FEEDBACK,), (RECORD,)) or str(below) in (*_TABLES, ARCHIVE, *ZIPS.values())


def is_instructors_own(name: str) -> bool:
    return bool(_INSTRUCTORS_OWN.fullmatch(name))
