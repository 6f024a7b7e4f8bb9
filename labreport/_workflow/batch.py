"""`render` over files, folders and zips, on all cores."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._report.pdf.engines import EngineError
from labreport._system.files import cannot_write
from labreport._system.pool import Pool
from labreport._system.worker import Failure

from .destinations import destinations
from .evaluation import evaluate
from .inputs import Input
from .loading import load_sheet
from .rendering import Format, render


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
    return [Job(one, target, settings) for one, target in destinations(paths, out, settings.format)]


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
