"""`render` over files, folders and zips: where each protocol goes, and making them on all cores."""

import os
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from labreport._language.text import say
from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._report.attachment import detach
from labreport._report.pdf.engines import EngineError
from labreport._system.files import cannot_write, distinct, resolved, safe_name, same_file, unlimited
from labreport._system.pool import Pool
from labreport._system.worker import Failure

from .evaluation import evaluate
from .inputs import SHEET_SUFFIXES, Input, OutFolder, collect, without_lock_files
from .loading import load_sheet
from .rendering import Format, render

_RESULTS, _REGENERATED, _PROTOCOL = "-results", "-regenerated", "-protocol"


class Settings(NamedTuple):
    format: Format
    options: Options
    templates: Path | None
    engine: str | None


class Job(NamedTuple):
    input: Input
    out: Path
    settings: Settings


class Rendered(NamedTuple):
    path: Path | None = None
    notes: tuple[str, ...] = ()
    refusal: str = ""


def plan(paths: list[Path], out: Path | None, settings: Settings) -> list[Job]:
    format = settings.format
    named = {resolved(path) for path in paths}
    found = collect(paths, OutFolder(resolved(out), _is_output) if out else None)
    stems = {_stem(one) for one in found if one.suffix in SHEET_SUFFIXES}
    inputs = [one for one in found if one.error or (one.path in named and not one.members) or _is_source(one, stems)]
    if not inputs:
        raise UsageError(say("There is no sheet at the given path."))
    is_single = len(without_lock_files(paths)) == 1 and inputs[0].path in named and not inputs[0].members
    if out and is_single and out.suffix and not os.path.isdir(out):
        if same_file(out, inputs[0].path):
            raise UsageError(say("The output would overwrite the input: {path}", path=out))
        return [Job(inputs[0], out, settings)]
    if out and os.path.isfile(out):
        raise UsageError(say("For several sheets the output is a folder, but this is a file: {path}", path=out))
    protected = {str(one.path).casefold() for one in inputs}
    searched = {one.path.parent for one in found}

    def ending_needed(target: Path) -> str:
        is_input = f"{resolved(target)}.{format}".casefold() in protected
        if format == "xlsx":
            return _RESULTS if is_input or not target.name.endswith(_RESULTS) else ""
        if is_input:
            return _REGENERATED
        is_among_sheets = out is None or resolved(target.parent) in searched
        return _PROTOCOL if format == "pdf" and is_among_sheets and _is_anothers_pdf(Path(f"{target}.pdf")) else ""

    targets = []
    for one in inputs:
        target = _target(one, out)
        while ending := ending_needed(target):
            target = target.with_name(target.name + ending)
        targets.append(str(target))
    return [
        Job(one, Path(f"{target}.{format}"), settings) for one, target in zip(inputs, distinct(targets), strict=True)
    ]


def _is_output(path: Path) -> bool:
    return path.name.endswith((".pdf", f"{_RESULTS}.xlsx"))


def _is_anothers_pdf(path: Path) -> bool:
    """Such as a student's scan, named like their sheet."""
    try:
        detach(unlimited(path).read_bytes())
    except SheetError:
        return True
    except OSError:
        pass  # absent; or locked, which writing it reports
    return False


def _stem(one: Input) -> str:
    return one.name.removesuffix(PurePosixPath(one.name).suffix)


def _is_source(one: Input, sheet_stems: set[str]) -> bool:
    """In a folder, what an earlier run made is not rendered again."""
    stem = _stem(one)
    if one.suffix == ".pdf":
        return not sheet_stems and not stem.endswith(_REGENERATED)
    return one.suffix in SHEET_SUFFIXES and not (stem.endswith(_RESULTS) and stem.removesuffix(_RESULTS) in sheet_stems)


def _target(one: Input, out: Path | None) -> Path:
    """Without its extension."""
    if out is None and not one.members:
        return one.path.with_suffix("")
    folder = out or one.path.with_suffix("")
    return folder.joinpath(*map(safe_name, _stem(one).split("/")))


def render_one(job: Job) -> Rendered:
    format, options, templates, engine = job.settings
    try:
        sheet = load_sheet(job.input.source(), options, job.input.name)
        result = evaluate(sheet)
        document = render(result, job.out, format=format, templates=templates, engine=engine)
    except SheetError as error:
        return Rendered(refusal=str(error))
    except OSError as error:
        return Rendered(refusal="\n".join(cannot_write(error).lines(options.lang)))
    warnings = (f"{sheet.name}: {warning.line(sheet.lang)}" for warning in result._outcome.readings.warnings[:20])
    return Rendered(document.path, (*warnings, *document.notes))


def _render_in_batch(job: Job) -> Rendered | EngineError:
    """An option may suit one kind of sheet and not another, so here it only refuses that sheet."""
    try:
        return render_one(job)
    except EngineError as error:
        return error
    except UsageError as error:
        return Rendered(refusal="\n".join(f"{job.input.name}: {line}" for line in error.message.lines()))


def render_all(jobs: list[Job]) -> Iterator[Rendered]:
    if len(jobs) == 1:
        yield render_one(jobs[0])
        return
    with closing(Pool()) as pool:
        for index, outcome in pool.run(_render_in_batch, jobs):
            if isinstance(outcome, EngineError):
                raise outcome
            if isinstance(outcome, Failure):
                outcome = Rendered(refusal=f"{jobs[index].input.name}: {outcome.reason}")
            yield outcome
