"""Which files `render` takes, and where each one's output goes without overwriting anything of the user's."""

import os
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from labreport._language.text import say
from labreport._model.problems import SheetError, UsageError
from labreport._report.attachment import detach
from labreport._report.results_workbook import is_results_workbook
from labreport._spreadsheets.detection import read_grids
from labreport._system.files import distinct, resolved, safe_name, same_file, unlimited

from .inputs import SHEET_SUFFIXES, Input, OutFolder, collect, without_lock_files
from .rendering import Format

_RESULTS, _REGENERATED, _PROTOCOL = "-results", "-regenerated", "-protocol"


def destinations(paths: list[Path], out: Path | None, format: Format) -> list[tuple[Input, Path]]:
    named = {resolved(path) for path in paths}
    found = collect(paths, OutFolder(resolved(out), lambda path: path.suffix == ".pdf") if out else None)
    is_source = _is_sheet if any(map(_is_sheet, found)) else _is_first_pdf
    inputs = [one for one in found if one.error or (one.path in named and not one.members) or is_source(one)]
    if not inputs:
        raise UsageError(say("There is no sheet at the given path."))
    is_single = len(without_lock_files(paths)) == 1 and inputs[0].path in named and not inputs[0].members
    if out and is_single and out.suffix and not os.path.isdir(out):
        if same_file(out, inputs[0].path):
            raise UsageError(say("The output would overwrite the input: {path}", path=out))
        return [(inputs[0], out)]
    if out and os.path.isfile(out):
        raise UsageError(say("For several sheets the output is a folder, but this is a file: {path}", path=out))
    protected = {str(one.path).casefold() for one in inputs}
    searched = {one.path.parent for one in found}

    def ending_needed(name: str) -> str:
        target = Path(f"{name}.{format}")
        is_input = str(resolved(target)).casefold() in protected
        is_among_sheets = out is None or resolved(target.parent) in searched
        if format == "xlsx":
            is_free = name.endswith(_RESULTS) and not is_input
            return "" if is_free and not (is_among_sheets and _is_anothers(lambda: target, _is_results)) else _RESULTS
        if is_input:
            return _REGENERATED
        return _PROTOCOL if format == "pdf" and is_among_sheets and _is_anothers(lambda: target, detach) else ""

    def harmless(name: str) -> str:
        while ending := ending_needed(name):
            name += ending
        return name

    names = distinct([str(_target(one, out)) for one in inputs], harmless)
    return [(one, Path(f"{name}.{format}")) for one, name in zip(inputs, names, strict=True)]


def _is_sheet(one: Input) -> bool:
    """In a folder, what an earlier run made is not rendered again."""
    if one.suffix == ".xlsx" and _RESULTS in PurePosixPath(one.name).name:
        return _is_anothers(one.source, _is_results)
    return one.suffix in SHEET_SUFFIXES


def _is_first_pdf(one: Input) -> bool:
    return one.suffix == ".pdf" and not _stem(one).endswith(_REGENERATED)


def _is_results(data: bytes) -> bool:
    return is_results_workbook(read_grids(data)[1])


def _is_anothers(source: Callable[[], Path | bytes], is_ours: Callable[[bytes], object]) -> bool:
    """Such as a student's scan, named like their sheet."""
    try:
        found = source()
        return not is_ours(found if isinstance(found, bytes) else unlimited(found).read_bytes())
    except SheetError:
        return True
    except OSError:
        return False  # absent; or locked, which writing it reports


def _stem(one: Input) -> str:
    return one.name.removesuffix(PurePosixPath(one.name).suffix)


def _target(one: Input, out: Path | None) -> Path:
    """Without its extension."""
    if out is None and not one.members:
        return one.path.with_suffix("")
    folder = out or one.path.with_suffix("")
    return folder.joinpath(*map(safe_name, _stem(one).split("/")))
