"""What the desk asks about a model while it is being filled in. This runs in workers."""

from dataclasses import asdict

from labreport._classroom.assignment.drawing import Plan, deal_rows, draw
from labreport._classroom.assignment.givens import WHO
from labreport._classroom.assignment.model import Model
from labreport._classroom.assignment.preparing import prepare_model
from labreport._classroom.assignment.record import Issue
from labreport._classroom.assignment.roster import Student
from labreport._classroom.assignment.trial import try_draws
from labreport._language.text import Text, joined, pick, plain, say
from labreport._marking.rubric import Rubric
from labreport._model.problems import SheetError, UsageError
from labreport._reading.editable import draft_of
from labreport._reading.options import Options
from labreport._web.order import Order
from labreport._web.student_jobs import Answer
from labreport._workflow.blanks import workbook_of
from labreport._workflow.loading import load_sheet

_SAMPLE_STUDENT = Student("sample", "")
_MOST_ANSWERS = 6
_OF_THE_EXAMPLE = (*WHO, "course", "instructor", "place", "date")


def example_draft(order: Order) -> Answer:
    example = workbook_of(order.chosen_kind, order.lang, example=True)
    draft, _ = draft_of(load_sheet(example, order.options)._readings)
    for key in _OF_THE_EXAMPLE:
        draft.fields.pop(key, None)
    return {"draft": asdict(draft)}


def kind_of_file(order: Order) -> Answer:
    """None where it is no lab's sheet, and so may be the roster."""
    try:
        return {"kind": load_sheet(order.file or b"", Options(lab=order.lab))._kind.name}
    except SheetError:
        return {"kind": None}


def checked_model(order: Order) -> Answer:
    """Its faults, or else what one student might get."""
    data, names = order._replace(lang=order.details["model_lang"]).workbook()
    lang, rubric = order.lang, order.details["rubric"]
    try:
        model, notes = prepare_model(data, Options(order.kind, lab=order.lab))
        plan = Plan(model.data, model.kind.name, model.lang, order.lab, rubric, seed=0, is_on_page=True)
        drawn = draw(plan, *deal_rows(model, 0, [_SAMPLE_STUDENT], []))
        if isinstance(drawn, SheetError):
            raise drawn
    except SheetError as error:
        problems = [found.as_json(lang) | {"name": (names or {}).get(found.cell or "")} for found in error.problems]
        return {"problems": problems[:200], "findings": []}
    except UsageError as error:
        return {"problems": [{"message": error.message(lang)}], "findings": []}
    findings = [_what_students_get(model, drawn.is_exercise), *_sample(model, drawn.issue, rubric, lang), *notes]
    return {"problems": [], "findings": [finding(lang) for finding in findings]}


def _what_students_get(model: Model, is_exercise: bool) -> Text:
    what = (
        say("This is an exercise: all its data is given.") if is_exercise else say("Students fill in the empty cells.")
    )
    if not model.ranges:
        return joined([what, say("No cell has a range or a list yet, so everyone gets the same.")], " ")
    return joined([what, say("Cells with a range or a list: {n}.", n=len(model.ranges))], " ")


def _sample(model: Model, issue: Issue, rubric: Rubric, lang: str) -> list[Text]:
    marks = [scored.mark for scored in try_draws(model, issue.draws).answers(model.kind, rubric)]
    answers = []
    for mark in marks[:_MOST_ANSWERS]:
        symbol, unit = (plain(pick(text, lang)) for text in (mark.step.symbol, mark.step.table_unit))
        answers.append(f"{symbol} = {mark.step.text(mark.expected, lang)} {unit}".strip())
    return [say("The answer to one draw: {answers}.", answers="; ".join(answers))] if answers else []
