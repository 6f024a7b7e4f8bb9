"""One file marked, with its feedback page. This runs in a worker."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from labreport._kinds._shared.kind import Outcome
from labreport._language.text import Lang, Text, joined, pick, plain, say
from labreport._marking.marks import Mark
from labreport._marking.rubric import Rubric
from labreport._marking.verdicts import TOO_FEW_DIGITS, mark
from labreport._model.problems import SheetError, UsageError
from labreport._reading.options import Options
from labreport._reading.readings import Readings
from labreport._report.pages import Page, render_page
from labreport._report.pdf.engines import EngineChoice, write_pdf
from labreport._report.pdf.job import PdfJob
from labreport._system.files import cannot_write, write_atomically
from labreport._workflow.evaluation import evaluate
from labreport._workflow.inputs import Input
from labreport._workflow.loading import load

from .downloads import parse_download_name

Status = Literal["graded", "review", "unreadable", "error"]
# Warnings that mean the sheet may have been read otherwise than the student meant.
_READING_DOUBTS = {
    "two-values",
    "two-tables",
    "two-columns",
    "rows-skipped",
    "renumbered",
    "label-guessed",
    "unknown-label",
    "assumed-unit",
    "implausible-value",
    "missing-value",
    "no-geometry",
}


class Flag(NamedTuple):
    code: str
    message: Text


@dataclass
class Submission:
    file: str
    status: Status = "graded"
    lang: Lang | None = None
    kind: str | None = None
    name: str | None = None
    student_id: str | None = None
    course: str = ""
    group: str = ""
    date: str = ""
    score: float | None = None
    max_score: float | None = None
    percent: float | None = None
    grade: str | None = None
    checks: list[dict[str, Any]] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    problems: list[Text] = field(default_factory=list)
    feedback: str | None = None
    feedback_pdf: str | None = None
    readings: dict[tuple[int, str], float] = field(default_factory=dict)  # by run number and column
    points: list[tuple[float, float]] = field(default_factory=list)  # on the Moody chart
    lessons: dict[str, Text] = field(default_factory=dict)
    page: Page | None = None  # kept for the PDF

    def flag(self, code: str, message: Text) -> None:
        self.flags.append(Flag(code, message))
        self.status = "review" if self.status == "graded" else self.status


class Job(NamedTuple):
    input: Input
    feedback: str  # below `out`
    out: Path
    options: Options
    rubric: Rubric
    keep_page: bool


def unmarked(file: str, status: Status, problems: list[Text]) -> Submission:
    download = parse_download_name(file)
    return Submission(file, status, name=download.name if download else None, problems=problems)


def mark_file(job: Job) -> Submission:
    options, readings = job.options, None
    scored: list[tuple[Mark, float, float]] = []
    try:
        sheet = load(
            job.input.source(), kind=options.kind, lang=options.lang, values=options.values, columns=options.columns
        )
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
        scored = _score(submission, outcome, job.rubric)
    if readings:
        _identify(submission, readings)
    lang = submission.lang or options.lang or "hu"
    groups: dict[Text, list[tuple[Mark, float, float]]] = {}
    for item in scored:
        exercise = item[0].exercise
        groups.setdefault(Text("A többi sor", "The other rows") if exercise.points_key else exercise.title, []).append(
            item
        )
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
    submission.lang = readings.lang
    submission.name = readings.text("name")[:200] or submission.name
    submission.student_id = readings.text("student_id")[:50] or None
    submission.course, submission.group = readings.text("course")[:50], readings.text("group")[:50]
    submission.date = str(readings.entry("date").value or "")[:50]


def _score(submission: Submission, outcome: Outcome, rubric: Rubric) -> list[tuple[Mark, float, float]]:
    """Each mark with the points it earns and the points it is worth."""
    assert submission.kind
    worth, scored = rubric.points_for(submission.kind), []
    for one in mark(outcome.exercises(rubric.tolerance), rubric.tolerance["extra"]):
        most = float(worth.get(one.exercise.points_key or one.quantity, 0))
        credit = {"correct": 1, "carried-forward": rubric.credit["carried_forward"]}.get(one.verdict, 0)
        scored.append(
            (one, most * (rubric.credit["too_few_digits"] if one.mistake == TOO_FEW_DIGITS else credit), most)
        )
        submission.checks.append(_check(*scored[-1]))
        if one.mistake and one.lesson:
            submission.lessons[one.mistake] = one.lesson
    if most_in_all := round(math.fsum(most for _, _, most in scored), 6):
        submission.score, submission.max_score = round(math.fsum(earned for _, earned, _ in scored), 6), most_in_all
        # Cut, not rounded, so that the percentage shown never passes a limit that the grade has not.
        submission.percent = math.floor(1000 * submission.score / most_in_all + 1e-9) / 10
        submission.grade = rubric.grade(100 * submission.score / most_in_all)
    _flag_sheet(submission, outcome, rubric, [one for one, _, _ in scored])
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


def _check(one: Mark, earned: float, most: float) -> dict[str, Any]:
    return {
        "row": one.exercise.row,
        **({"stream": one.exercise.stream} if one.exercise.stream else {}),
        "quantity": one.quantity,
        "verdict": one.verdict,
        "mistake": one.mistake,
        "cell": one.answer.cell,
        "value": one.answer.number,
        "expected": one.expected,
        "accepted": list(one.accepted),
        "points": earned,
        "max_points": most,
    }


def _flag_sheet(submission: Submission, outcome: Outcome, rubric: Rubric, marks: list[Mark]) -> None:
    readings = outcome.readings
    if submission.max_score is None:
        submission.flag(
            "nothing-to-mark", Text("Ezen a lapon nincs pontozható válasz.", "This sheet has nothing to mark.")
        )
    elif all(one.verdict == "missing" for one in marks):
        submission.flag(
            "no-answers", Text("A lapon nem található saját eredmény.", "No answers were found on the sheet.")
        )
    if unreadable := [
        one.answer.cell or plain(pick(one.step.symbol, "en")) for one in marks if one.verdict == "unreadable"
    ]:
        submission.flag(
            "unreadable-answer",
            say(
                "Olvashatatlan válasz: {cells}.", "An answer cannot be read: {cells}.", cells=", ".join(unreadable[:5])
            ),
        )
    for doubt in outcome.doubts():
        submission.flag("doubt", doubt)
    for warning in [warning for warning in readings.warnings if warning.code in _READING_DOUBTS][:5]:
        submission.flag(warning.code, joined([*filter(None, [warning.cell]), warning.message], ": "))
    for key, true in rubric.constants.get(submission.kind or "", {}).items():
        own, described = readings.number(key), readings.form.fields[key]
        if own is not None and not math.isclose(own, true, rel_tol=1e-3):
            message = say(
                "{name} a lapon {own} {unit}, a pontozás szerint {true} {unit}.",
                "{name} is {own} {unit} on the sheet, but {true} {unit} in the rubric.",
                name=described.name,
                own=described.default_unit.from_si(own),
                true=described.default_unit.from_si(true),
                unit=described.unit,
            )
            submission.flag("constant-differs", message)
