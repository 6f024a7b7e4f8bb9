"""Which of the files at the given paths are students' work."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from labreport._language.text import say
from labreport._model.problems import UsageError
from labreport._system.files import resolved
from labreport._system.replacement import edited_copy
from labreport._workflow.inputs import Input, OutFolder, collect

from .downloads import is_online_text
from .run_folder import GRADES, RECORD, SHEETS, RunFolder, is_instructors_own, is_output
from .settings import Settings


def class_files(paths: Sequence[Path], out: Path, settings: Settings, given: Settings) -> list[Input]:
    """Without the instructor's own files, what any run has written, and the texts typed into an LMS.

    `given` is the part of `settings` that comes from the command, and whose files must not be overwritten.
    """
    if absent := [path for path in paths if not path.exists()]:
        raise UsageError(say("There is no such file or folder: {path}", path=absent[0]))
    out = resolved(out)
    found = collect(paths, OutFolder(out, is_output))
    candidates = {out, *(file.path.parent for file in found if file.path.name == GRADES)}
    runs = {path for path in candidates if RunFolder(path).grades() or RunFolder(path).handouts()}
    written = {run / name for run in runs for name in RunFolder(run).files()}
    written -= {run / name for run in runs for name in _filled_in_place(run, paths)}
    passed_over = (_paths_in(settings) | written) - {resolved(path) for path in paths}
    inputs = [
        file
        for file in found
        if file.path not in passed_over
        and not (file.path.parent in (*runs, out) and is_instructors_own(file.path.name))
        and not is_online_text(file.name)
        and not _is_part_of_lab(file, settings)
    ]
    for path in (*(path for path in _paths_in(given) if path.parent != out / RECORD), *(file.path for file in inputs)):
        if path.is_relative_to(out) and len((below := path.relative_to(out)).parts) <= 2 and is_output(below):
            raise UsageError(
                say("The output would overwrite the input: {path}. Choose another folder (-o).", path=path)
            )
    if paths and not inputs:
        raise UsageError(say("There are no files at the given path."))
    return inputs


def _filled_in_place(run: Path, paths: Sequence[Path]) -> list[str]:
    """Issued sheets are students' work once they have changed, or if their own folder is given."""
    is_asked_for = run / SHEETS in map(resolved, paths)
    sheets = {name: sha256 for name, sha256 in RunFolder(run).handouts().items() if name.startswith(f"{SHEETS}/")}
    return [name for name, sha256 in sheets.items() if is_asked_for or edited_copy(run / name, sha256)]


def _paths_in(settings: Settings) -> set[Path]:
    return {resolved(Path(file.name)) for file in (settings.rubric, settings.map, settings.gradebook) if file}


def _is_part_of_lab(file: Input, settings: Settings) -> bool:
    """A lab file may lie among the sheets, or be handed back with them."""
    lab = settings.reading.lab
    return lab is not None and (file.suffix == ".toml" or PurePosixPath(file.name).name in dict(lab.pictures))
