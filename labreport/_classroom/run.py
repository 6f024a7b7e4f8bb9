"""Grading a class: marks first, PDFs afterwards.

After Ctrl-C whatever is finished is written, but a part of the marks never replaces an earlier run.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from labreport._language.audience import is_on_page
from labreport._language.catalogue import LANGS, Lang
from labreport._language.text import Text, say
from labreport._marking.adjustments import FILE_NAME, Adjustments, read_adjustments
from labreport._marking.rubric import Rubric, load_rubric
from labreport._model.problems import UsageError
from labreport._reading.options import Options
from labreport._report.pdf.engines import EngineChoice, choose_engine, find_engine, no_engine_advice
from labreport._system.files import resolved, uninterrupted, write_atomically
from labreport._system.pool import Pool
from labreport._system.worker import Failure
from labreport._workflow.inputs import Input, collect

from . import outputs
from .attempts import ARCHIVE, Attempt, choose_attempts, keep, with_earlier
from .downloads import is_online_text
from .flags import flag_class
from .gradebook import Gradebook
from .marking_job import Job, mark_file, write_feedback_pdf
from .out_folder import (
    EDITABLE,
    FEEDBACK,
    INSTRUCTORS_OWN,
    OUTPUTS,
    draft_of,
    earlier_outputs,
    feedback_drafts,
    feedback_stems,
    listed_files,
    publish,
    spare_edited_files,
)
from .returns import ZIPS, write_returns
from .submission import Submission, unmarked
from .summary import gradebook_lines

FORMAT_VERSION = 1
_INTERRUPTED = say("Grading was interrupted before this file was reached.")
_UNFINISHED = say("This run was interrupted, so marks or PDFs are missing. Run it again.")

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


def grade_class(paths: Sequence[Path], settings: Settings, progress: Progress) -> dict[str, Any]:
    rubric = load_rubric(settings.rubric, settings.options.lab)
    gradebook = Gradebook(settings.gradebook, settings.assignment) if settings.gradebook else None
    earlier = earlier_outputs(settings.out)
    adjustments = read_adjustments(settings.out / FILE_NAME)
    inputs = _inputs(paths, settings, earlier)
    attempts = with_earlier(inputs, settings.out) if settings.update else [(1, one) for one in inputs]
    engine, notes = None, list[Text]()
    if settings.pdf:
        engine = choose_engine(settings.engine, default="plutoprint")
        if find_engine(engine) is None:
            engine, notes = None, [no_engine_advice()]
    settings.out.mkdir(parents=True, exist_ok=True)
    notes += spare_edited_files(settings.out)
    total = len(attempts) * (2 if engine else 1)
    with feedback_drafts(settings.out) as drafts, closing(Pool()) as pool:
        run = _Run(settings, rubric, gradebook, attempts, notes, drafts, pool)
        try:
            run.mark(adjustments, engine is not None, lambda done: progress(done, total))
        except BaseException:
            if not earlier:
                run.notes.append(_UNFINISHED)
                run.publish_pages()
                run.finish(earlier)
            raise
        try:
            run.publish_pages()
            if engine:
                run.write_pdfs(engine, lambda done: progress(len(attempts) + done, total))
        except BaseException:
            run.notes.append(_UNFINISHED)
            run.finish(earlier)
            raise
        return run.finish(earlier)


@dataclass
class _Run:
    settings: Settings
    rubric: Rubric
    gradebook: Gradebook | None
    attempts: list[Attempt]
    notes: list[Text]
    drafts: Path
    pool: Pool
    submissions: list[Submission] = field(init=False)

    def __post_init__(self) -> None:
        self.submissions = [unmarked(one.name, "error", [_INTERRUPTED]) for _, one in self.attempts]

    def mark(self, adjustments: Adjustments, keep_pages: bool, progress: Callable[[int], None]) -> None:
        submissions, inputs = self.submissions, [one for _, one in self.attempts]
        options, on_page = self.settings.options, is_on_page()
        jobs = [
            Job(one, f"{FEEDBACK}/{stem}.html", self.drafts, options, self.rubric, keep_pages, adjustments, on_page)
            for one, stem in zip(inputs, feedback_stems(inputs, self.settings.out), strict=True)
        ]
        with closing(self.pool.run(mark_file, jobs)) as finished:
            for done, (index, outcome) in enumerate(finished, 1):
                submissions[index] = _failed(inputs[index], outcome) if isinstance(outcome, Failure) else outcome
                progress(done)
                if done == 1:
                    outputs.warm_up(submissions[index], self.rubric)
        for (run, _), one in zip(self.attempts, submissions, strict=True):
            one.attempt = run
        choose_attempts(submissions, self.rubric.attempt)
        flag_class([one for one in submissions if one.counts])
        if self.gradebook:
            self.gradebook.flag_misfits(submissions)
        self.notes += _unmatched(adjustments, submissions)

    @uninterrupted()
    def publish_pages(self) -> None:
        for one in self.submissions:
            if one.feedback and (failure := publish(draft_of(one.feedback, self.drafts))):
                one.feedback = None
                one.flag("no-feedback", failure)

    def write_pdfs(self, engine: EngineChoice, progress: Callable[[int], None]) -> None:
        with suppress(OSError):  # they are written again at the end, and a failure is reported then
            self._write_tables(is_last=False)
        wanted = [
            (one, one.page, one.feedback.removesuffix(".html") + ".pdf")
            for one in self.submissions
            if one.page and one.feedback
        ]
        jobs = [(page, draft_of(name, self.drafts), engine) for _, page, name in wanted]
        with closing(self.pool.run(write_feedback_pdf, jobs)) as finished:
            for done, (index, outcome) in enumerate(finished, 1):
                one, _, name = wanted[index]
                if isinstance(outcome, Failure):
                    one.flag("no-pdf", say("The feedback's PDF was not made ({why}).", why=outcome.reason[:300]))
                elif failure := outcome or publish(draft_of(name, self.drafts)):
                    one.flag("no-pdf", failure)
                else:
                    one.feedback_pdf = name
                progress(done)

    @uninterrupted()
    def finish(self, earlier: set[Path]) -> dict[str, Any]:
        grades = self._write_tables(is_last=True)
        for stale in earlier - listed_files(grades, self.settings.out):
            with suppress(OSError):  # open in a viewer; its student is flagged if it was to be replaced
                stale.unlink()
        return grades

    def _write_tables(self, is_last: bool) -> dict[str, Any]:
        """The zips and the gradebook are due only the last time."""
        submissions, out = self.submissions, self.settings.out
        spoken = Counter(one.lang for one in submissions)
        lang: Lang = self.settings.options.lang or max(LANGS, key=spoken.__getitem__)
        workbook = outputs.grades_xlsx(submissions, lang, self.pool)
        errors: list[OSError] = []
        zips = []
        try:
            if is_last:
                zips.append(ARCHIVE)
                keep(self.attempts, out)
                zips += write_returns(submissions, out)
        except OSError as error:
            errors.append(error)
        filled, report = self.gradebook.fill(submissions) if self.gradebook and is_last else (None, None)
        grades: dict[str, Any] = {
            "format": FORMAT_VERSION,
            "lang": lang,
            "notes": [note(lang) for note in self.notes],
            "gradebook": report and report.as_json(),
            "zips": zips,
        }
        overview = outputs.overview(submissions, self.rubric, lang, [*grades["notes"], *gradebook_lines(grades)])
        listed = [outputs.as_json(one, lang) for one in submissions]
        editable = dict(zip(EDITABLE, (outputs.grades_csv(submissions, lang), workbook(), filled), strict=True))
        grades["sha256"] = {name: hashlib.sha256(data).hexdigest() for name, data in editable.items() if data}
        grades["submissions"] = listed
        for name, data in {"grades.json": outputs.grades_json(grades), **editable, "overview.html": overview}.items():
            try:
                if data is not None:
                    write_atomically(out / name, data)
            except OSError as error:  # one file open in Excel must not keep the others from being written
                errors.append(error)
        if errors:
            raise errors[0]
        return grades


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
    passed_over = (helpers | earlier) - named
    inputs = [one for one in collect(paths, skip=settings.out) if one.path not in passed_over]
    out = resolved(settings.out)
    inputs = [one for one in inputs if not is_online_text(one.name)]
    if lab := settings.options.lab:  # it may lie among the sheets, or be handed back with them
        inputs = [
            one for one in inputs if one.suffix != ".toml" and PurePosixPath(one.name).name not in dict(lab.pictures)
        ]
    inputs = [one for one in inputs if one.path.parent != out or not INSTRUCTORS_OWN.fullmatch(one.path.name)]
    for path in (*helpers, *(one.path for one in inputs)):
        if (
            path in earlier
            or (path.parent == out and path.name in (*OUTPUTS, ARCHIVE, *ZIPS.values()))
            or path.parent == out / FEEDBACK
        ):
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
