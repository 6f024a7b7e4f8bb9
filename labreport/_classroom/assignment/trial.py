"""One student's draw, worked as far as that goes before anything is measured."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from labreport._engine.outcome import Outcome
from labreport._kinds import get_kind
from labreport._kinds._shared.kind import Kind
from labreport._kinds._shared.worked_problem import WorkedProblem
from labreport._language.catalogue import Lang
from labreport._marking.rubric import Rubric
from labreport._marking.score import Scored, score_sheet
from labreport._model.problems import Problem, SheetError
from labreport._reading.options import Options
from labreport._reading.reader import read
from labreport._reading.readings import Readings
from labreport._spreadsheets.detection import read_grids
from labreport._workflow.blanks import workbook_of

from .givens import as_issued, givens_of
from .model import Model

_NOT_YET_MEASURED = {"no-readings", "missing-value", "missing-reading", "missing-column"}
# Warnings of a solution that cannot happen, or that careful students could rightly disagree on.
_UNSOUND = {
    "transitional",
    "several-solutions",
    "below-vacuum",
    "below-vapour-pressure",
    "compressible",
    "outside-curve",
}
_MEASURED_INTO_TASK = "task-assumption"


class Trial(NamedTuple):
    readings: Readings
    outcome: Outcome | None = None  # of an exercise, or of a lab's task with the example's readings standing in
    is_exercise: bool = False

    @property
    def is_sound(self) -> bool:
        """Only a problem's data is judged: a measurement may well pass through the transition."""
        outcome = self.outcome
        if outcome is None:
            return True
        has_doubts = not outcome.is_measured and any(warning.code in _UNSOUND for warning in outcome.readings.warnings)
        return not has_doubts and not outcome.is_near_jump()

    def answers(self, kind: Kind[Any], rubric: Rubric) -> list[Scored]:
        """The required ones that follow from what is issued alone."""
        if self.outcome is None:
            return []
        answers = score_sheet(kind, self.outcome, rubric).answers
        if self.is_exercise:
            return answers
        if any(warning.code == _MEASURED_INTO_TASK for warning in self.outcome.readings.warnings):
            return []
        return [scored for scored in answers if isinstance(scored.mark.exercise, WorkedProblem)]


def try_draws(model: Model, draws: Mapping[str, str]) -> Trial:
    """SheetError says why a student could not hand this sheet in, whatever they measured."""
    readings, kind = model.readings(draws), model.kind
    readings.issued = {name.key for name in givens_of(readings) if not name.table}
    try:
        return Trial(readings, kind.evaluate(readings.copy()), is_exercise=True)
    except SheetError as error:
        if faults := _faults(error.problems, readings, kind):
            raise SheetError(faults) from None
    if not any((name.table or name.key) in kind.form.task for name in givens_of(readings)):
        return Trial(readings)
    with_example, _ = as_issued(_example(kind.form.name, model.lang), readings, is_exercise=False)
    with_example.fields.pop("row", None)
    return Trial(readings, kind.evaluate(with_example))


def _faults(problems: list[Problem], readings: Readings, kind: Kind[Any]) -> list[Problem]:
    """In a lab, what is missing is the student's to measure. In a problem that has elements, it is a fault."""
    if kind.form.is_problem and readings.records(kind.form.tables[0].key):
        return problems
    return [problem for problem in problems if problem.code not in _NOT_YET_MEASURED]


@lru_cache
def _example(kind_name: str, lang: Lang) -> Readings:
    kind = get_kind(kind_name)
    return read(read_grids(workbook_of(kind, lang, example=True))[1], kind.form, Options(lang=lang))
