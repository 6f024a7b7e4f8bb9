"""Files dropped on a run: each is a sheet, or else the lab file, its picture, the rubric, a map or adjustments."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from labreport._classroom.gradebook import Gradebook
from labreport._kinds import kind_of_lab
from labreport._kinds._own.files import content_of, is_plain_name, picture_names
from labreport._marking.adjustments import FILE_NAME, read_adjustments, rewrite_adjustments
from labreport._marking.rubric import load_rubric
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError
from labreport._reading.map_file import read_map
from labreport._system.files import write_atomically
from labreport._web.student_jobs import is_lab_file

from .rubric_form import forget_points_of
from .run import GRADEBOOK, LAB, MAP, RUBRIC, Run
from .runs import without_folder

Checked = TypeVar("Checked")
_MAP_KEYS = ("kind", "sheets", "range", "ignore", "set", "columns", "labels")


def add_files(run: Run, files: Sequence[tuple[str, bytes]]) -> None:
    """A faulty lab file, rubric or map is refused, and leaves the run's own as it was."""
    settings = {name: content_of(data) for name, data in files if name.lower().endswith(".toml")}
    by_name, pictures = dict(files), set[str]()
    for name, content in sorted(settings.items(), key=lambda item: not is_lab_file(item[1])):
        if is_lab_file(content):
            pictures = {one for one in picture_names(content) if one in by_name and is_plain_name(one)}
            set_lab(run, LabFile(by_name[name], tuple((one, by_name[one]) for one in sorted(pictures))))
        elif content.keys().isdisjoint(_MAP_KEYS):
            set_rubric(run, name, by_name[name])
        else:
            _replace(run.folder / MAP, name, by_name[name], read_map)
    for name, data in files:
        if name.lower() == FILE_NAME:
            _merge_adjustments(run, data)
        elif name not in settings and name not in pictures:
            run.add(name, data)


def set_lab(run: Run, lab: LabFile) -> None:
    name, earlier = kind_of_lab(lab).name, run.lab
    for picture, data in (*lab.pictures, (LAB, lab.data)):
        write_atomically(run.folder / picture, data)
    if earlier:
        forget_points_of(run, kind_of_lab(earlier).name, name)


def remove_setting(run: Run, name: str) -> None:
    lab = run.lab
    (run.folder / name).unlink(missing_ok=True)
    if lab and name == LAB:
        forget_points_of(run, kind_of_lab(lab).name)


def set_rubric(run: Run, name: str, data: bytes) -> None:
    _replace(run.folder / RUBRIC, name, data, lambda path: load_rubric(path, run.lab))


def set_gradebook(run: Run, name: str, data: bytes) -> None:
    _replace(run.folder / GRADEBOOK, name, data, lambda path: Gradebook(path, None))


def _checked(name: str, data: bytes, check: Callable[[Path], Checked]) -> Checked:
    with tempfile.TemporaryDirectory(prefix="labreport-") as folder:
        (path := Path(folder, name)).write_bytes(data)
        try:
            return check(path)
        except UsageError as error:
            raise UsageError(without_folder(error.message, path.parent)) from None


def _replace(path: Path, name: str, data: bytes, check: Callable[[Path], object]) -> None:
    _checked(name, data, check)
    write_atomically(path, data)


def _merge_adjustments(run: Run, data: bytes) -> None:
    """The dropped file's lines win over those for the same items."""
    path, dropped = run.folder / FILE_NAME, _checked(FILE_NAME, data, read_adjustments)
    replaced = [
        old.line
        for student, own in read_adjustments(path).items()
        for old in own
        if any(map(old.overlaps, dropped.get(student, ())))
    ]
    rewrite_adjustments(path, replaced, [one for own in dropped.values() for one in own])
