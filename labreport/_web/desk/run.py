"""A run on the desk: a run's folder like the command line's, with a title, and the files that wait to be graded."""

import contextlib
import json
import shutil
import threading
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from labreport._classroom.assignment.issuing import Order, issue_sheets, would_replace_sheets
from labreport._classroom.assignment.record import recorded_assignment
from labreport._classroom.earlier_run import earlier_grades
from labreport._classroom.run import Progress, grade_class
from labreport._classroom.run_folder import GRADES, RECORD, Grades, RunFolder
from labreport._classroom.settings import LAB, RUBRIC, Settings, recorded_settings
from labreport._kinds import get_kind, kind_of_lab, open_lab
from labreport._kinds._shared.kind import Kind
from labreport._language.catalogue import DEFAULT_LANG, Lang
from labreport._language.text import joined, say
from labreport._marking.rubric import Rubric, load_rubric
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError
from labreport._reading.options import Options
from labreport._system.files import unlimited, write_atomically

from .format_1 import upgrade
from .planning import Planning

FORMAT_VERSION = 2
_NO_GRADES: Grades = {"submissions": [], "notes": [], "gradebook": None, "lang": DEFAULT_LANG}


@dataclass
class Saved:
    """The content of run.json."""

    title: str = ""
    created: str = field(default_factory=lambda: datetime.now().isoformat(timespec="seconds"))
    lang: Lang = DEFAULT_LANG  # of the feedback and the remarks
    assignment: str = ""
    generation: int = 0  # how many gradings it has had, so that the page notices a new one
    is_stale: bool = False  # something has changed since
    kind: str = ""  # where the run was begun as an assignment
    is_to_issue: bool = False
    issued_plan: str = ""  # the fingerprint of the plan that the sheets were last issued from
    issue_notes: list[str] = field(default_factory=list)
    to_remove: list[tuple[str, int]] = field(default_factory=list)  # files, by name and attempt
    format: int = FORMAT_VERSION


class DeskRun:
    def __init__(self, folder: Path) -> None:
        self.folder, self.lock = folder, threading.RLock()
        self.record, self.files = folder / RECORD, RunFolder(folder, readers_lock=self.lock)
        path = folder / "run.json"
        if path.is_file() and (self.files.is_cut_short() or json.loads(path.read_bytes())["format"] == 1):
            # The next grading will name a file that is open elsewhere.
            with contextlib.suppress(PermissionError), self.files.held() as new:
                upgrade(folder, new)
        self.saved = Saved(**json.loads(path.read_bytes())) if path.is_file() else Saved()
        if self.saved.format != FORMAT_VERSION:
            raise UsageError(joined([str(path), say("this version is not known; please upgrade.")], ": "))
        self.changes, self.planning = 0, Planning(folder)
        self._grades: tuple[object, Grades] = None, _NO_GRADES

    def save(self) -> None:
        write_atomically(self.folder / "run.json", json.dumps(asdict(self.saved), indent=1).encode())

    def changed(self) -> None:
        with self.lock:
            self.changes += 1
            self.saved.is_stale = True
            self.save()

    def setting(self, name: str) -> Path | None:
        return self.record / name if (self.record / name).is_file() else None

    @property
    def lab(self) -> LabFile | None:
        path = self.setting(LAB)
        return open_lab(path) if path else None

    @property
    def lab_title(self) -> str | None:
        lab = self.lab
        return kind_of_lab(lab).form.title(self.saved.lang) if lab else None

    @property
    def kind(self) -> Kind[Any]:
        """Of an assignment."""
        return get_kind(self.saved.kind, self.lab)

    @property
    def model_lang(self) -> Lang:
        """That of the sheets that are out, so that another language for the feedback makes no other model."""
        assignment = recorded_assignment(self.folder)
        return assignment.lang if assignment else self.saved.lang

    @property
    def plan_fingerprint(self) -> str:
        return self.planning.fingerprint(self.rubric.mode)

    def _order(self) -> Order:
        model = self.planning.model(self.kind, self.model_lang)
        return Order(model, self.planning.needed_roster(), Settings(Options(lang=self.saved.lang)), force=True)

    def would_replace_sheets(self) -> bool:
        return would_replace_sheets(self._order(), self.files)

    def _issue(self, progress: Progress) -> None:
        """Tried once: if it fails or is cancelled, the run goes on with the sheets that it had."""
        with self.lock:
            self.saved.is_to_issue, self.saved.is_stale = False, bool(self.saved.generation)
            self.save()
            order, fingerprint = self._order(), self.plan_fingerprint
        issued = issue_sheets(order, self.files, progress)
        with self.lock:
            self.saved.issued_plan, self.saved.issue_notes = fingerprint, issued["notes"]
            self.save()

    @property
    def rubric(self) -> Rubric:
        return load_rubric(self.setting(RUBRIC), self.lab)

    def options(self, lang: Lang) -> Options:
        return Settings(Options(lang=lang)).over(recorded_settings(self.folder)).options()

    @property
    def grades(self) -> Grades:
        """The page asks several times a second, so they are read again only when the file has changed."""
        with self.lock:
            path = self.folder / GRADES
            version = path.is_file() and (self.saved.generation, path.stat().st_mtime_ns, path.stat().st_size)
            if version != self._grades[0]:
                self._grades = version, earlier_grades(self.files) or _NO_GRADES
            return self._grades[1]

    def waiting(self) -> list[Path]:
        """The files that were added and are not graded yet."""
        return [path for name in ("added", "batch") for path in (self.folder / name).rglob("*") if path.is_file()]

    def add(self, name: str, data: bytes) -> None:
        with self.lock:
            write_atomically(_free(self.folder / "added", name), data)

    def discard_waiting(self) -> None:
        with self.lock:
            for name in ("added", "batch"):
                remove(self.folder / name)

    def grade(self, pdf: bool, progress: Progress) -> None:
        """If it fails or is cancelled, the earlier grades and the added files all stay."""
        if self.saved.is_to_issue:
            self._issue(progress)
        with self.lock:
            changes, batch = self.changes, self.folder / "batch"
            removed = [(name, attempt) for name, attempt in self.saved.to_remove]
            for path in sorted(path for path in (self.folder / "added").rglob("*") if path.is_file()):
                (target := _free(batch, path.name)).parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
            given = Settings(Options(lang=self.saved.lang), assignment=self.saved.assignment, pdf=pdf)
        paths = [batch] if any(path.is_file() for path in batch.rglob("*")) else []
        if has_work := bool(paths or self.saved.generation):
            grade_class(paths, self.files, given, True, progress, removed)
        with self.lock:
            del self.saved.to_remove[: len(removed)]
            self.saved.generation += has_work
            self.saved.is_stale = self.changes != changes
            self.save()
            remove(batch)


def _free(folder: Path, name: str) -> Path:
    path, count = folder / name, 1
    while path.exists():
        count += 1
        path = folder / f"({count})" / name
    return path


def remove(folder: Path) -> None:
    shutil.rmtree(unlimited(folder), ignore_errors=True)
