"""Which files `render` takes, and where each one's output goes without overwriting anything of the user's."""

import os
from pathlib import Path, PurePosixPath

from labreport._language.text import say
from labreport._model.problems import SheetError, UsageError
from labreport._report.attachment import detach, is_pdf
from labreport._report.results_workbook import is_results_workbook
from labreport._spreadsheets.detection import read_grids
from labreport._system.files import distinct, resolved, safe_name, same_file, unlimited

from .inputs import SHEET_SUFFIXES, Input, OutFolder, collect, without_lock_files
from .rendering import Format

_RESULTS, _REGENERATED, _PROTOCOL = "-results", "-regenerated", "-protocol"
_SIGNS_OF_OUR_HTML = (b'content="labreport"', b'font-family:"Protocol"')  # a department's template may drop the first


def destinations(paths: list[Path], out: Path | None, format: Format) -> list[tuple[Input, Path]]:
    named = {resolved(path) for path in paths}
    found = collect(paths, OutFolder(resolved(out), lambda below: _is_output(out / below)) if out else None)
    is_source = _is_sheet if any(map(_is_sheet, found)) else _is_first_pdf
    inputs = [one for one in found if one.error or (one.path in named and not one.members) or is_source(one)]
    if not inputs:
        raise UsageError(say("There is no sheet at the given path."))
    is_single = len(without_lock_files(paths)) == 1 and inputs[0].path in named and not inputs[0].members
    if out and is_single and out.suffix and not os.path.isdir(out):
        if same_file(out, inputs[0].path):
            raise UsageError(say("The output would overwrite the input: {path}", path=out))
        if out.suffix.lower() in SHEET_SUFFIXES and _is_anothers(out):
            raise UsageError(say("The output would overwrite a sheet: {path}. Choose another name.", path=out))
        return [(inputs[0], out)]
    if out and os.path.isfile(out):
        raise UsageError(say("For several sheets the output is a folder, but this is a file: {path}", path=out))
    protected = {str(one.path).casefold() for one in inputs}

    def ending_needed(name: str) -> str:
        target = Path(f"{name}.{format}")
        is_input = str(resolved(target)).casefold() in protected
        if format == "xlsx":
            return _RESULTS if is_input or not name.endswith(_RESULTS) or _is_anothers(target) else ""
        if is_input:
            return _REGENERATED
        return _PROTOCOL if _is_anothers(target) else ""

    def harmless(name: str) -> str:
        while ending := ending_needed(name):
            name += ending
        return name

    names = distinct([str(_target(one, out)) for one in inputs], harmless)
    return [(one, Path(f"{name}.{format}")) for one, name in zip(inputs, names, strict=True)]


def _is_output(path: Path) -> bool:
    return path.suffix in (".pdf", ".html") or (_is_named_like_results(path.name) and not _is_anothers(path))


def _is_sheet(one: Input) -> bool:
    """In a folder, what an earlier run made is not rendered again."""
    if not _is_named_like_results(PurePosixPath(one.name).name):
        return one.suffix in SHEET_SUFFIXES
    try:
        source = one.source()
    except SheetError:
        return True
    return not _is_ours(source) if isinstance(source, bytes) else _is_anothers(source)


def _is_first_pdf(one: Input) -> bool:
    return one.suffix == ".pdf" and not _stem(one.name).endswith(_REGENERATED)


def _is_named_like_results(name: str) -> bool:
    return _RESULTS in name and name.endswith(".xlsx")


def _is_anothers(path: Path) -> bool:
    """Such as a student's scan, named like their sheet."""
    try:
        data = unlimited(path).read_bytes()
    except OSError:
        return False  # absent; or locked, which writing it reports
    return bool(data) and not _is_ours(data)


def _is_ours(data: bytes) -> bool:
    if data.lstrip().startswith(b"<"):
        return any(sign in data for sign in _SIGNS_OF_OUR_HTML)
    try:
        return bool(detach(data)) if is_pdf(data) else is_results_workbook(read_grids(data)[1])
    except SheetError:
        return False


def _stem(name: str) -> str:
    return name.removesuffix(PurePosixPath(name).suffix)


def _target(one: Input, out: Path | None) -> Path:
    """Without its extension."""
    if out:
        target = _below(out, one.name)
        if resolved(target).parent.is_relative_to(one.path):  # the zip itself stands where its folder would
            return _below(out, one.name.replace(f"{one.path.name}/", f"{one.path.stem}/", 1))
        return target
    if not one.members:
        return one.path.with_suffix("")
    in_zip = one.name.partition(f"{one.path.name}/")[2] or one.name  # among other files, it has the zip's name too
    return _below(one.path.with_suffix(""), in_zip)


def _below(folder: Path, name: str) -> Path:
    return folder.joinpath(*map(safe_name, _stem(name).split("/")))
