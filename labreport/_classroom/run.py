"""Grading a class: marks first, PDFs afterwards.

After Ctrl-C whatever is finished is written, but a part of the marks never replaces an earlier run. The marks are
saved whole before the PDFs begin, so a run that is killed then leaves a folder that agrees with itself.
"""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from labreport._language.audience import is_on_page
from labreport._language.text import Text, say
from labreport._marking.adjustments import FILE_NAME, Adjustments, read_adjustments
from labreport._marking.rubric import Rubric, load_rubric
from labreport._model.problems import UsageError
from labreport._reading.options import Options
from labreport._report.pdf.engines import EngineChoice, choose_engine, find_engine, no_engine_advice
from labreport._system.files import resolved
from labreport._system.pool import Pool
from labreport._system.worker import Failure
from labreport._workflow.inputs import Input, OutFolder, collect

from .attempts import Attempt, choose_attempts, with_earlier
from .downloads import is_online_text
from .flags import flag_class
from .gradebook import Gradebook
from .marking_job import Job, mark_file, write_feedback_pdf
from .out_folder import (
    FEEDBACK,
    INSTRUCTORS_OWN,
    draft_of,
    earlier_outputs,
    feedback_drafts,
    feedback_stems,
    is_output,
    spare_edited_files,
)
from .saving import Saver
from .submission import Submission, unmarked

_INTERRUPTED = say("Grading was interrupted before this file was reached.")
_UNFINISHED = say("This run has not finished, so marks or PDFs are missing. If it was stopped, run it again.")

Progress = Callable[[int, int], None]


class Settings(NamedTuple):
    out: Path
    pdf: bool
    options: Options
    rubric: Path | None
    gradebook: Path | None
    assignment: str | None
    engine: str | None
    update: bool = False


def grade_class(
    paths: Sequence[Path], settings: Settings, progress: Progress, started: Pool | None = None
) -> dict[str, Any]:
    out, options = settings.out, settings.options
    rubric = load_rubric(settings.rubric, options.lab)
    gradebook = Gradebook(settings.gradebook, settings.assignment) if settings.gradebook else None
    earlier = earlier_outputs(out)
    inputs = _inputs(paths, settings, earlier)
    attempts = with_earlier(inputs, out) if settings.update else [(1, one) for one in inputs]
    inputs = [one for _, one in attempts]
    engine, notes = None, list[Text]()
    if settings.pdf:
        engine = choose_engine(settings.engine, default="plutoprint")
        if find_engine(engine) is None:
            engine, notes = None, [no_engine_advice()]
    out.mkdir(parents=True, exist_ok=True)
    adjustments = read_adjustments(out / FILE_NAME)
    notes += spare_edited_files(out)
    submissions = [unmarked(one.name, "error", [_INTERRUPTED]) for one in inputs]
    total = len(inputs) * (2 if engine else 1)
    with feedback_drafts(out) as drafts, closing(started or Pool()) as pool:
        jobs = [
            Job(one, f"{FEEDBACK}/{stem}.html", drafts, options, rubric, engine is not None, adjustments, is_on_page())
            for one, stem in zip(inputs, feedback_stems(inputs, out), strict=True)
        ]
        saver = Saver(out, drafts, earlier, submissions, attempts, rubric, gradebook, options, pool)
        try:
            _mark(pool, jobs, submissions, lambda done: progress(done, total))
            _compare(submissions, attempts, rubric, gradebook)
            if settings.update:  # Windows does not replace the archive while a worker has it open
                pool.renew()
        except BaseException:
            if not earlier:
                saver.save([*notes, _UNFINISHED])
            raise
        notes += _unmatched(adjustments, submissions)
        if engine:
            with suppress(OSError):  # reported when all is saved again
                saver.save([*notes, _UNFINISHED])
            try:
                _write_pdfs(pool, submissions, drafts, engine, lambda done: progress(len(jobs) + done, total))
            except BaseException:
                saver.save([*notes, _UNFINISHED])
                raise
        return saver.save(notes)


def _mark(pool: Pool, jobs: list[Job], submissions: list[Submission], progress: Callable[[int], None]) -> None:
    with closing(pool.run(mark_file, jobs)) as finished:
        for done, (index, outcome) in enumerate(finished, 1):
            submissions[index] = _failed(jobs[index].input, outcome) if isinstance(outcome, Failure) else outcome
            progress(done)


def _compare(
    submissions: list[Submission], attempts: list[Attempt], rubric: Rubric, gradebook: Gradebook | None
) -> None:
    """What takes the whole class: which attempts count, and who needs a look."""
    for (run, _), one in zip(attempts, submissions, strict=True):
        one.attempt = run
    choose_attempts(submissions, rubric.attempt)
    flag_class([one for one in submissions if one.counts])
    if gradebook:
        gradebook.flag_misfits(submissions)


def _write_pdfs(
    pool: Pool, submissions: list[Submission], drafts: Path, engine: EngineChoice, progress: Callable[[int], None]
) -> None:
    wanted = [
        (one, one.page, one.feedback.removesuffix(".html") + ".pdf") for one in submissions if one.page and one.feedback
    ]
    jobs = [(page, draft_of(name, drafts), engine) for _, page, name in wanted]
    with closing(pool.run(write_feedback_pdf, jobs)) as finished:
        for done, (index, outcome) in enumerate(finished, 1):
            one, _, name = wanted[index]
            if isinstance(outcome, Failure):
                one.flag("no-pdf", say("The feedback's PDF was not made ({why}).", why=outcome.reason[:300]))
            elif outcome:
                one.flag("no-pdf", outcome)
            else:
                one.feedback_pdf = name
            progress(done)


def _unmatched(adjustments: Adjustments, submissions: Sequence[Submission]) -> list[Text]:
    applied = {line for one in submissions for line in one.adjusted}
    pattern = say(
        "adjustments.csv, line {line}: {student} has no such item, or several (then give the row), or the points "
        "exceed its maximum: {item}."
    )
    unused = sorted(one for own in adjustments.values() for one in own if one.line not in applied)
    return [pattern.filled(line=one.line, student=one.student, item=one.item) for one in unused]


def _inputs(paths: Sequence[Path], settings: Settings, earlier: set[Path]) -> list[Input]:
    if absent := [path for path in paths if not path.exists()]:
        raise UsageError(say("There is no such file or folder: {path}", path=absent[0]))
    helpers = {resolved(path) for path in (settings.rubric, settings.gradebook) if path}
    named = {resolved(path) for path in paths}
    out = resolved(settings.out)
    inputs = collect(paths, OutFolder(out, is_output))
    runs = {one.path.parent: earlier_outputs(one.path.parent) for one in inputs if one.path.name == "grades.json"}
    runs = {folder: written for folder, written in runs.items() if written} | {out: earlier}
    passed_over = helpers.union(*runs.values()) - named
    inputs = [one for one in inputs if one.path not in passed_over and not is_online_text(one.name)]
    if lab := settings.options.lab:  # it may lie among the sheets, or be handed back with them
        inputs = [
            one for one in inputs if one.suffix != ".toml" and PurePosixPath(one.name).name not in dict(lab.pictures)
        ]
    inputs = [one for one in inputs if one.path.parent not in runs or not INSTRUCTORS_OWN.fullmatch(one.path.name)]
    written_folders = (out, out / FEEDBACK)
    for path in (*helpers, *(one.path for one in inputs)):
        if path in earlier or (path.parent in written_folders and is_output(path.relative_to(out))):
            raise UsageError(
                say("The output would overwrite the input: {path}. Choose another folder (-o).", path=path)
            )
    if not inputs and (paths or not settings.update):
        raise UsageError(say("There are no files at the given path."))
    return inputs


def _failed(one: Input, failure: Failure) -> Submission:
    message = say(
        "The program failed on this file; that is not the student's fault ({reason}).", reason=failure.reason[:300]
    )
    return unmarked(one.name, "error", [message])
