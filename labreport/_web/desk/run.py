"""One run's folder. Every grading goes into a new subfolder, which counts only once it is whole."""

import json
import shutil
import threading
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from labreport._classroom.attempts import ARCHIVE
from labreport._classroom.run import Progress, Settings, grade_class
from labreport._kinds import kind_of_lab, open_lab
from labreport._language.catalogue import DEFAULT_LANG, Lang
from labreport._marking.adjustments import FILE_NAME
from labreport._marking.rubric import Rubric, load_rubric
from labreport._model.lab_file import LabFile
from labreport._reading.options import Options
from labreport._system.files import unlimited, write_atomically
from labreport._workflow.loading import with_files

FORMAT_VERSION = 1
LAB, RUBRIC, MAP, GRADEBOOK = "lab.toml", "rubric.toml", "map.toml", "gradebook.csv"


@dataclass
class Saved:
    """The content of run.json."""

    title: str = ""
    created: str = field(default_factory=lambda: datetime.now().isoformat(timespec="seconds"))
    lang: Lang = DEFAULT_LANG  # of the feedback and the remarks
    assignment: str = ""
    generation: int = 0  # of the grading that counts
    is_stale: bool = False  # something has changed since
    format: int = FORMAT_VERSION


class Run:
    def __init__(self, folder: Path) -> None:
        self.folder, self.lock = folder, threading.RLock()
        path = folder / "run.json"
        self.saved = Saved(**json.loads(path.read_bytes())) if path.is_file() else Saved()
        self.changes = 0
        self._grades: tuple[int, dict[str, Any]] = (
            0,
            {"submissions": [], "notes": [], "gradebook": None, "lang": "hu"},
        )

    def save(self) -> None:
        write_atomically(self.folder / "run.json", json.dumps(asdict(self.saved), indent=1).encode())

    def changed(self) -> None:
        with self.lock:
            self.changes += 1
            self.saved.is_stale = True
            self.save()

    @property
    def out(self) -> Path:
        return self.folder / f"grades-{self.saved.generation}"

    def setting(self, name: str) -> Path | None:
        return self.folder / name if (self.folder / name).is_file() else None

    @property
    def lab(self) -> LabFile | None:
        path = self.setting(LAB)
        return open_lab(path) if path else None

    @property
    def lab_title(self) -> str | None:
        lab = self.lab
        return kind_of_lab(lab).form.title(self.saved.lang) if lab else None

    @property
    def rubric(self) -> Rubric:
        return load_rubric(self.setting(RUBRIC), self.lab)

    def options(self, lang: Lang) -> Options:
        return with_files(Options(lang=lang), self.setting(MAP), self.setting(LAB))

    @property
    def grades(self) -> dict[str, Any]:
        with self.lock:
            if self._grades[0] != self.saved.generation:
                self._grades = self.saved.generation, json.loads((self.out / "grades.json").read_bytes())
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
        with self.lock:
            changes, earlier, batch = self.changes, self.saved.generation, self.folder / "batch"
            for path in sorted(path for path in (self.folder / "added").rglob("*") if path.is_file()):
                (target := _free(batch, path.name)).parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
            remove(out := self.folder / f"grades-{earlier + 1}")
            out.mkdir()
            for kept in (self.out / ARCHIVE, self.folder / FILE_NAME):
                if kept.is_file():
                    shutil.copy(kept, out)
            rubric, gradebook, assignment = self.setting(RUBRIC), self.setting(GRADEBOOK), self.saved.assignment or None
            settings = Settings(
                out, pdf, self.options(self.saved.lang), rubric, gradebook, assignment, None, earlier > 0
            )
        try:
            if has_work := batch.is_dir() or earlier > 0:
                grade_class([batch] if batch.is_dir() else [], settings, progress)
        except BaseException:
            remove(out)
            raise
        with self.lock:
            unused = self.out if has_work else out
            self.saved.generation += has_work
            self.saved.is_stale = self.changes != changes
            self.save()
            remove(unused)
            remove(batch)


def _free(folder: Path, name: str) -> Path:
    path, count = folder / name, 1
    while path.exists():
        count += 1
        path = folder / f"({count})" / name
    return path


def remove(folder: Path) -> None:
    shutil.rmtree(unlimited(folder), ignore_errors=True)
