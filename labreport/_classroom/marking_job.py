"""One file marked, with its feedback page. This runs in a worker."""

from dataclasses import replace
from typing import Any, NamedTuple

from labreport._engine.outcome import Outcome
from labreport._kinds._shared.kind import Kind
from labreport._language.audience import for_page
from labreport._language.catalogue import DEFAULT_LANG
from labreport._language.text import in_each_language
from labreport._marking.feedback import feedback_groups
from labreport._marking.findings import findings
from labreport._marking.rubric import Rubric
from labreport._marking.score import Score, score_sheet, total_of
from labreport._marking.sheet_flags import sheet_flags
from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._reading.readings import Readings
from labreport._report.pages import Page, render_page
from labreport._workflow.evaluation import Result, evaluate
from labreport._workflow.loading import load_sheet

from .archive import HandedIn
from .assignment.restoring import Issued
from .other_labs import OTHER_LAB, check_lab_file, check_layout, explained_by_lab
from .own_marks import ByStudent, apply_own_marks, note_dismissals
from .submission import Submission, submission_of


class Rules(NamedTuple):
    """What is the same for every sheet of a class."""

    options: Options
    rubric: Rubric
    own_marks: ByStudent
    is_on_page: bool = False
    issued: Issued | None = None  # where the run is an assignment


class Marked(NamedTuple):
    submission: Submission
    score: Score
    readings: Readings | None
    result: Result | None = None

    def feedback(self, rules: Rules) -> Page:
        submission, score, readings, _ = self
        lang = submission.lang or rules.options.lang or DEFAULT_LANG
        context = {"groups": feedback_groups(score.answers), "items": score.items, "sheet": readings}
        found = findings(score.answers)
        return render_page("feedback.html", lang, None, s=submission, rubric=rules.rubric, findings=found, **context)


def mark_with_feedback(rules: Rules, file: HandedIn) -> tuple[Submission, Page]:
    with for_page(rules.is_on_page):
        marked = mark_sheet(rules, file)
        return marked.submission, marked.feedback(rules)


def mark_sheet(rules: Rules, file: HandedIn) -> Marked:
    submission, readings = submission_of(file.name, file.attempt, file.sha256), None
    issued_cells = set[tuple[int, str]]()
    try:
        sheet = load_sheet(file.source(), rules.options, for_grading=True)
        readings = sheet._readings
        _identify(submission, readings)
        note_dismissals(rules.own_marks, submission)
        check_lab_file(file.data, readings, rules.options)
        if rules.issued:
            check_layout(file.data, readings, rules.options)
            restored, issued_cells = rules.issued.restore(submission, readings)
            sheet = replace(sheet, _readings=restored)
        result = evaluate(sheet)
    except SheetError as error:
        problems = explained_by_lab(error, file.data, rules.options).problems
        submission.status = "unreadable"
        submission.problems = [in_each_language(problem.line) for problem in problems[:50]]
        submission.is_of_other_lab = any(problem.code == OTHER_LAB for problem in problems)
        return Marked(submission, Score([], []), readings)
    except UsageError as error:
        submission.status, submission.problems = "error", [error.message]
        return Marked(submission, Score([], []), readings)
    outcome = result._outcome
    submission.kind, submission.ignored = sheet.kind, outcome.readings.ignored
    score = _score(submission, sheet._kind, outcome, rules)
    if outcome.is_measured:  # what was issued is the same for many, and shows no copying
        measured = _measured_values(outcome.readings).items()
        submission.readings = {cell: value for cell, value in measured if cell not in issued_cells}
    return Marked(submission, score, outcome.readings, result)


def _identify(submission: Submission, readings: Readings) -> None:
    submission.lang, submission.ignored = readings.lang, readings.ignored
    submission.name_on_sheet = readings.text("name")[:200]
    submission.student_id = readings.text("student_id")[:50] or None
    submission.course, submission.group = readings.text("course")[:50], readings.text("group")[:50]
    submission.summary = readings.text("summary")[:5000]
    submission.date = str(readings.entry("date").value or "")[:50]


def _score(submission: Submission, kind: Kind[Any], outcome: Outcome, rules: Rules) -> Score:
    score = score_sheet(kind, outcome, rules.rubric)
    apply_own_marks(rules.own_marks, submission, score)
    submission.checks = [part.as_json() for part in score.parts]
    submission.item_remarks = {item.quantity: item.remark for item in score.items if item.remark}
    submission.pending_items = [item.quantity for item in score.items if item.is_pending]
    for mark, *_ in score.answers:
        if mark.mistake and mark.lesson:
            submission.lessons[mark.mistake], submission.titles[mark.mistake] = mark.lesson, mark.causes[mark.mistake]
            if not mark.other_causes:
                submission.sure_slips.add(mark.mistake)
    if total := total_of(score.parts, rules.rubric):
        submission.score, submission.max_score, submission.percent, submission.grade = total
    for flag in sheet_flags(kind, outcome, rules.rubric, score):
        submission.flag(*flag)
    submission.points = outcome.moody_points()[:200]
    return score


def _measured_values(readings: Readings) -> dict[tuple[int, str], float]:
    table = readings.form.tables[0]
    filled = readings.columns[table.key]
    columns = (column for column in table.columns if column.key in filled and column.type == "number")
    keys = [column.key for column in columns if not column.is_answer(filled)]
    return {
        (record.number, key): value
        for record in readings.records(table.key)
        for key in keys
        if (value := record.value(key)) is not None
    }
