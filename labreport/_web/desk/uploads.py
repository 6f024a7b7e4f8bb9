"""Files dropped on a run: each is a sheet, or else the lab file, its picture, the rubric, a map or adjustments."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from labreport._classroom.gradebook import Gradebook
from labreport._classroom.settings import GRADEBOOK, LAB, MAP, RUBRIC
from labreport._kinds import kind_of_lab
from labreport._lab_files.files import is_plain_name, picture_names
from labreport._language.text import say
from labreport._marking.adjustments import FILE_NAME, read_adjustments, rewrite_adjustments
from labreport._marking.rubric import parse_rubric
from labreport._model.lab_file import LabFile
from labreport._model.problems import UsageError
from labreport._reading.given_files import GivenFile
from labreport._reading.map_file import parse_map
from labreport._reading.toml_part import content_of
from labreport._system.files import write_atomically
from labreport._web.student_jobs import is_lab_file

from .rubric_form import forget_points_of
from .run import DeskRun
from .runs import without_folder

_MAP_KEYS = ("kind", "sheets", "range", "ignore", "set", "columns", "labels")


def add_files(run: DeskRun, files: Sequence[tuple[str, bytes]]) -> None:
    for name, data in take_settings(run, files):
        if name.lower() == FILE_NAME:
            _merge_adjustments(run, data)
        else:
            run.add(name, data)


def take_settings(run: DeskRun, files: Sequence[tuple[str, bytes]]) -> list[tuple[str, bytes]]:
    """Returns the other files. A faulty lab file, rubric or map is refused, and leaves the run's own as it was."""
    settings = {name: content_of(data) for name, data in files if name.lower().endswith(".toml")}
    by_name, pictures = dict(files), set[str]()
    for name, content in sorted(settings.items(), key=lambda item: not is_lab_file(item[1])):
        if is_lab_file(content):
            pictures = {one for one in picture_names(content) if one in by_name and is_plain_name(one)}
            set_lab(run, LabFile(by_name[name], tuple((one, by_name[one]) for one in sorted(pictures))))
        elif content.keys().isdisjoint(_MAP_KEYS):
            set_rubric(run, name, by_name[name])
        else:
            parse_map(by_name[name], name)
            write_atomically(run.record / MAP, by_name[name])
    return [(name, data) for name, data in files if name not in settings and name not in pictures]


def set_lab(run: DeskRun, lab: LabFile) -> None:
    name, earlier = kind_of_lab(lab).name, run.lab
    if run.saved.kind not in ("", name):
        raise UsageError(say("This assignment was set for {kind}. Begin another for another lab.", kind=run.saved.kind))
    for picture, data in (*lab.pictures, (LAB, lab.data)):
        write_atomically(run.record / picture, data)
    if earlier:
        forget_points_of(run, kind_of_lab(earlier).name, name)


def remove_setting(run: DeskRun, name: str) -> None:
    lab = run.lab
    if name == LAB and run.saved.kind:
        raise UsageError(say("An assignment keeps its lab file. To mend it, drop the corrected one."))
    (run.record / name).unlink(missing_ok=True)
    if lab and name == LAB:
        forget_points_of(run, kind_of_lab(lab).name)


def set_rubric(run: DeskRun, name: str, data: bytes) -> None:
    parse_rubric(GivenFile(name, data), run.lab)
    write_atomically(run.record / RUBRIC, data)


def set_gradebook(run: DeskRun, name: str, data: bytes) -> None:
    Gradebook(GivenFile(name, data), None)
    write_atomically(run.record / GRADEBOOK, data)


def _merge_adjustments(run: DeskRun, data: bytes) -> None:
    """The dropped file's lines win over those for the same items."""
    with tempfile.TemporaryDirectory(prefix="labreport-") as folder:
        Path(folder, FILE_NAME).write_bytes(data)
        try:
            dropped = read_adjustments(Path(folder, FILE_NAME))
        except UsageError as error:
            raise UsageError(without_folder(error.message, Path(folder))) from None
    path = run.folder / FILE_NAME
    replaced = [old.line for old in read_adjustments(path) if any(map(old.overlaps, dropped))]
    rewrite_adjustments(path, replaced, dropped)
