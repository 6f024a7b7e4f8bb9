"""What a student gets: the sheet, and for an exercise a statement to print. This runs in a worker."""

import io
import warnings
from dataclasses import replace
from typing import NamedTuple

import openpyxl
from openpyxl.utils import quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from labreport._language.text import Text, Wording, joined, say
from labreport._marking.score import Scored
from labreport._model.bookmarks import OWN_CALCULATION, issued_bookmark
from labreport._model.expressions import Quantity
from labreport._reading.places import located
from labreport._report.pages import Page, render_page
from labreport._report.pdf.engines import EngineChoice, write_pdf
from labreport._report.pdf.job import PdfJob
from labreport._spreadsheets.cells import Cell
from labreport._spreadsheets.xlsx_output import book_bytes, put

from .drawing import Plan
from .given_tables import shown_givens
from .givens import givens_of
from .key import KeyRows, key_rows
from .model import Model
from .record import Issue
from .roster import Student
from .trial import Trial, try_draws

_MOST_PLACES = 4


class Handout(NamedTuple):
    files: dict[str, bytes]  # by suffix
    key: KeyRows


def handout(plan: Plan, engine: EngineChoice | None, issue: Issue) -> Handout:
    trial = try_draws(plan.model, issue.draws)
    answers = trial.answers(plan.model.kind, plan.rubric)
    files = {"xlsx": _sheet(plan, issue, trial)}
    if trial.outcome:
        page = _statement(plan, issue, trial, answers)
        pdf = engine and write_pdf(PdfJob(page.html, page.css, {}), engine)
        files |= {"pdf": pdf.data} if pdf else {"html": page.standalone(embed_fonts=False).encode()}
    return Handout(files, key_rows(plan.model, issue, trial, answers))


def _sheet(plan: Plan, issue: Issue, trial: Trial) -> bytes:
    model, student = plan.model, issue.student
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(model.data))
    for address, cell in {**_data_cells(model, issue, trial), **_cover_cells(model, student)}.items():
        worksheet, position = located(address)
        value = cell and cell.value
        assert value is None or isinstance(value, float | str)
        written = put(book[worksheet], *position, value)
        if cell and cell.decimals is not None and address in issue.draws:
            written.number_format = "0." + "0" * cell.decimals if cell.decimals else "General"
    names = [issued_bookmark(student.code)]
    if plan.rubric.mode == "answers" and model.kind.points:
        names.append(OWN_CALCULATION)
    worksheet, _ = located(str(model.sample.entry("name").cell))
    for name in names:
        book.defined_names[name] = DefinedName(name, attr_text=f"{quote_sheetname(worksheet)}!$A$1", hidden=True)
    return book_bytes(book)


def _data_cells(model: Model, issue: Issue, trial: Trial) -> dict[str, Cell | None]:
    """A formula that makes a given becomes its value. Any other, in an exercise, may be its solution, and goes."""
    givens = {cell for entries in givens_of(trial.readings).values() for entry in entries for cell in entry.cells}
    drawn = {cell: value for cell, value in model.cells(issue.draws).items() if cell in givens or cell in issue.draws}
    return {**dict.fromkeys(model.formula_cells if trial.is_exercise else ()), **drawn}


def _cover_cells(model: Model, student: Student) -> dict[str, Cell]:
    texts = {
        "name": student.has_name and student.name,
        "student_id": student.has_code and student.code,
        "group": student.group,
    }
    return {str(model.sample.entry(key).cell): Cell(text) for key, text in texts.items() if text}


def _statement(plan: Plan, issue: Issue, trial: Trial, answers: list[Scored]) -> Page:
    return render_page(
        "statement.html",
        plan.lang,
        None,
        sheet=trial.readings,
        student=issue.student,
        givens=shown_givens(trial.readings, only_task=not trial.is_exercise),
        assumptions=_assumptions(plan, trial),
        asked=_asked(answers),
        drawn=plan.model.kind.view(trial.outcome).statement_sketch(),
    )


def _assumptions(plan: Plan, trial: Trial) -> list[Text]:
    """What the marking takes for a named material or fitting, and the like. Of a lab, only those of its task."""
    assert trial.outcome
    readings, form = trial.outcome.readings, plan.model.kind.form
    if form.is_problem:
        return readings.assumptions
    if not form.task:
        return []
    without_task = replace(readings.copy(), assumptions=[])
    without_task.fields = {key: entries for key, entries in readings.fields.items() if key not in form.task}
    without_task.tables = {key: rows for key, rows in without_task.tables.items() if key not in form.task}
    of_the_lab = plan.model.kind.evaluate(without_task).readings.assumptions
    return [assumption for assumption in readings.assumptions if assumption not in of_the_lab]


def _asked(answers: list[Scored]) -> list[tuple[Quantity, Wording]]:
    """Each quantity once, with the exercises in which it is wanted."""
    steps, places = {}, dict[str, list[Text]]()
    for mark in (scored.mark for scored in answers):
        steps[mark.step.key] = mark.step
        if mark.exercise.row is not None:
            places.setdefault(mark.step.key, []).append(mark.exercise.title)

    def where(titles: list[Text]) -> Wording:
        return say("in every row") if len(titles) > _MOST_PLACES else joined(titles, "; ")

    return [(step, where(places.get(key, []))) for key, step in steps.items()]
