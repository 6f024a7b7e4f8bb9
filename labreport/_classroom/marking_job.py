"""One file marked, with its feedback page. This runs in a worker."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from labreport._kinds._shared.kind import Kind, Outcome
from labreport._language.audience import for_page
from labreport._language.catalogue import DEFAULT_LANG, Lang
from labreport._language.text import Text, in_each_language
from labreport._marking.adjustments import Adjustments, student_key
from labreport._marking.feedback import feedback_groups
from labreport._marking.rubric import Rubric
from labreport._marking.score import Score, score_sheet, total_of
from labreport._marking.sheet_flags import sheet_flags
from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._reading.readings import Readings
from labreport._report.pages import Page, render_page
from labreport._report.pdf.engines import EngineChoice, write_pdf
from labreport._report.pdf.job import PdfJob
from labreport._workflow.evaluation import evaluate
from labreport._workflow.inputs import Input
from labreport._workflow.loading import load_sheet

from .out_folder import draft_of, write_draft
from .outputs import to_json
from .submission import Submission, unmarked


class Job(NamedTuple):
    input: Input
    feedback: str  # its name in the tables
    drafts: Path
    options: Options
    rubric: Rubric
    keep_page: bool
    adjustments: Adjustments
    is_on_page: bool


class Marked(NamedTuple):
    submission: Submission
    score: Score
    readings: Readings | None

    def feedback(self, rubric: Rubric, lang: Lang | None) -> Page:
        submission, score, readings = self
        context = {"groups": feedback_groups(score.answers), "items": score.items, "sheet": readings, "rubric": rubric}
        return render_page("feedback.html", submission.lang or lang or DEFAULT_LANG, None, s=submission, **context)


def mark_sheet(
    name: str, source: Callable[[], Path | bytes], options: Options, rubric: Rubric, adjustments: Adjustments
) -> Marked:
    score, readings = Score([], []), None
    try:
        sheet = load_sheet(source(), options, for_grading=True)
        readings = sheet._readings
        outcome = evaluate(sheet)._outcome
    except SheetError as error:
        submission = unmarked(name, "unreadable", [in_each_language(p.line) for p in error.problems[:50]])
    except UsageError as error:
        submission = unmarked(name, "error", [error.message])
    else:
        submission, readings = unmarked(name, "graded", []), outcome.readings
        submission.kind = sheet.kind
        score = _score(submission, sheet._kind, outcome, rubric, adjustments)
    if readings:
        _identify(submission, readings)
    return Marked(submission, score, readings)


def mark_file(job: Job) -> Submission:
    with for_page(job.is_on_page):
        marked = mark_sheet(job.input.name, job.input.source, job.options, job.rubric, job.adjustments)
        submission, page = marked.submission, marked.feedback(job.rubric, job.options.lang)
    submission.checks_json = to_json(submission.checks)
    if failure := write_draft(draft_of(job.feedback, job.drafts), page.standalone(embed_fonts=False).encode()):
        submission.flag("no-feedback", failure)  # the marks stand without their page
    else:
        submission.feedback, submission.page = job.feedback, page if job.keep_page else None
    return submission


def write_feedback_pdf(job: tuple[Page, Path, EngineChoice]) -> Text | None:
    """Why it could not be written, if so."""
    page, path, engine = job
    pdf = write_pdf(PdfJob(page.html, page.css, {}), engine)
    assert pdf
    return write_draft(path, pdf.data)


def _identify(submission: Submission, readings: Readings) -> None:
    submission.lang, submission.ignored = readings.lang, readings.ignored
    submission.name = readings.text("name")[:200] or submission.name
    submission.student_id = readings.text("student_id")[:50] or None
    submission.course, submission.group = readings.text("course")[:50], readings.text("group")[:50]
    submission.summary = readings.text("summary")[:5000]
    submission.date = str(readings.entry("date").value or "")[:50]


def _score(
    submission: Submission, kind: Kind[Any], outcome: Outcome, rubric: Rubric, adjustments: Adjustments
) -> Score:
    score = score_sheet(kind, outcome, rubric)
    for key in dict.fromkeys(map(student_key, filter(None, (outcome.readings.text("student_id"), submission.file)))):
        submission.adjusted += [one.line for one in adjustments.get(key, ()) if score.adjust(one)]
    submission.checks = [one.as_json() for one in score.parts]
    submission.item_remarks = {one.quantity: one.remark for one in score.items if one.remark}
    submission.is_pending = any(one.is_pending for one in score.items)
    for one, *_ in score.answers:
        if one.mistake and one.lesson:
            submission.lessons[one.mistake], submission.titles[one.mistake] = one.lesson, one.causes[one.mistake]
    if total := total_of(score.parts, rubric):
        submission.score, submission.max_score, submission.percent, submission.grade = total
    for one_flag in sheet_flags(kind, outcome, rubric, score):
        submission.flag(*one_flag)
    readings = outcome.readings
    table = readings.form.tables[0]
    filled = readings.columns[table.key]
    if outcome.is_measured:
        columns = (column for column in table.columns if column.key in filled and column.type == "number")
        keys = [column.key for column in columns if not column.is_answer(filled)]
        submission.readings = {
            (r.number, key): value
            for r in readings.records(table.key)
            for key in keys
            if (value := r.value(key)) is not None
        }
    submission.points = outcome.moody_points()[:200]
    return score
