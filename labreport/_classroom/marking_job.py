"""One file marked, with its feedback page. This runs in a worker."""

from pathlib import Path
from typing import NamedTuple

from labreport._kinds._shared.kind import Outcome
from labreport._language.catalogue import DEFAULT_LANG
from labreport._language.text import Text, joined
from labreport._marking.feedback import feedback_groups
from labreport._marking.rubric import Rubric
from labreport._marking.score import Scored, score_sheet, total_of
from labreport._marking.sheet_flags import sheet_flags
from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._reading.readings import Readings
from labreport._report.pages import Page, render_page
from labreport._report.pdf.engines import EngineChoice, write_pdf
from labreport._report.pdf.job import PdfJob
from labreport._system.files import cannot_write, write_atomically
from labreport._workflow.evaluation import evaluate
from labreport._workflow.inputs import Input
from labreport._workflow.loading import load_sheet

from .submission import Submission, unmarked


class Job(NamedTuple):
    input: Input
    feedback: str  # below `out`
    out: Path
    options: Options
    rubric: Rubric
    keep_page: bool


def mark_file(job: Job) -> Submission:
    options, readings = job.options, None
    scored: list[Scored] = []
    try:
        sheet = load_sheet(job.input.source(), options)
        readings = sheet._readings
        outcome = evaluate(sheet)._outcome
    except SheetError as error:
        submission = unmarked(
            job.input.name,
            "unreadable",
            [joined([*filter(None, [p.cell]), p.message], ": ") for p in error.problems[:50]],
        )
    except UsageError as error:
        submission = unmarked(job.input.name, "error", [error.message])
    else:
        submission, readings = unmarked(job.input.name, "graded", []), outcome.readings
        submission.kind = sheet.kind
        scored = _score(submission, sheet.kind, outcome, job.rubric)
    if readings:
        _identify(submission, readings)
    lang = submission.lang or options.lang or DEFAULT_LANG
    groups = feedback_groups(scored)
    page = render_page("feedback.html", lang, None, s=submission, groups=groups, sheet=readings, rubric=job.rubric)
    try:
        write_atomically(job.out / job.feedback, page.standalone(embed_fonts=False).encode())
    except OSError as error:  # the marks stand without their page
        submission.flag("no-feedback", cannot_write(error))
    else:
        submission.feedback, submission.page = job.feedback, page if job.keep_page else None
    return submission


def write_feedback_pdf(job: tuple[Page, Path, EngineChoice]) -> Text | None:
    """Why it could not be written, if so."""
    page, path, engine = job
    pdf = write_pdf(PdfJob(page.html, page.css, {}), engine)
    assert pdf
    try:
        write_atomically(path, pdf.data)
    except OSError as error:
        return cannot_write(error)
    return None


def _identify(submission: Submission, readings: Readings) -> None:
    submission.lang, submission.ignored = readings.lang, readings.ignored
    submission.name = readings.text("name")[:200] or submission.name
    submission.student_id = readings.text("student_id")[:50] or None
    submission.course, submission.group = readings.text("course")[:50], readings.text("group")[:50]
    submission.date = str(readings.entry("date").value or "")[:50]


def _score(submission: Submission, kind: str, outcome: Outcome, rubric: Rubric) -> list[Scored]:
    scored = score_sheet(kind, outcome, rubric)
    submission.checks = [one.as_json() for one in scored]
    submission.lessons = {one.mistake: one.lesson for one, _, _ in scored if one.mistake and one.lesson}
    if total := total_of(scored, rubric):
        submission.score, submission.max_score, submission.percent, submission.grade = total
    for one_flag in sheet_flags(kind, outcome, rubric, scored):
        submission.flag(*one_flag)
    readings = outcome.readings
    table = readings.form.tables[0]
    filled = readings.columns[table.key]
    if outcome.is_measured:
        keys = [column.key for column in table.columns if column.type == "number" and not column.is_answer(filled)]
        submission.readings = {
            (r.number, key): value
            for r in readings.records(table.key)
            for key in keys
            if (value := r.value(key)) is not None
        }
    submission.points = outcome.moody_points()[:200]
    return scored
