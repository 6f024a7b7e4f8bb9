"""One sheet's marks as points."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from labreport._kinds._shared.kind import Kind, Outcome

from .adjustments import Adjustment
from .causes import TOO_FEW_DIGITS
from .items import Item, manual_items, unmet_items
from .marks import Mark
from .measurement import measurement_items
from .rubric import Rubric
from .verdicts import mark


class Scored(NamedTuple):
    mark: Mark
    earned: float
    most: float
    comment: str | None = None  # the instructor's, once they have set the points

    def as_json(self) -> dict[str, Any]:
        one = self.mark
        return {
            "row": one.exercise.row,
            **({"stream": one.exercise.stream} if one.exercise.stream else {}),
            "quantity": one.quantity,
            "item": one.exercise.points_key or one.quantity,
            "verdict": one.verdict,
            "mistake": one.mistake,
            "causes": list(one.causes),
            "cell": one.answer.cell,
            "value": one.answer.number,
            "expected": one.expected,
            "accepted": list(one.accepted),
            "points": self.earned,
            "max_points": self.most,
            "comment": self.comment,
        }


class Total(NamedTuple):
    score: float
    max_score: float
    percent: float
    grade: str


class Score(NamedTuple):
    answers: list[Scored]
    items: list[Item]

    @property
    def parts(self) -> list[Scored | Item]:
        return [*self.answers, *self.items]

    def adjust(self, adjustment: Adjustment) -> bool:
        """False, with nothing changed, unless it names exactly one answer or item, and is within its maximum."""
        changes = {"earned": adjustment.points, "comment": adjustment.comment}
        answers = [
            place
            for place, (one, *_) in enumerate(self.answers)
            if adjustment.names(one.quantity, one.exercise.row, one.exercise.stream)
        ]
        items = [place for place, one in enumerate(self.items) if adjustment.names(one.quantity, one.row)]
        named: list[Scored | Item] = [*(self.answers[one] for one in answers), *(self.items[one] for one in items)]
        if len(named) != 1 or adjustment.points > named[0].most:
            return False
        if answers:
            self.answers[answers[0]] = self.answers[answers[0]]._replace(**changes)  # type: ignore[arg-type]
        else:
            self.items[items[0]] = self.items[items[0]]._replace(**changes)  # type: ignore[arg-type]
        return True


def score_sheet(kind: Kind[Any], outcome: Outcome, rubric: Rubric) -> Score:
    if rubric.mode == "measurement" and outcome.is_measured:
        return Score([], [*measurement_items(outcome, rubric), *manual_items(rubric)])
    worth, scored = rubric.points_for(kind), []
    exercises = kind.exercises(outcome, rubric.tolerance)
    for one in mark(exercises, rubric.tolerance["extra"]):
        if one.exercise.is_silent:
            continue
        most = float(worth.get(one.exercise.points_key or one.quantity, 0))
        scored.append(Scored(one, most * _credit(one, rubric), most))
    return Score(scored, [*unmet_items(kind, outcome, exercises, rubric), *manual_items(rubric)])


def _credit(one: Mark, rubric: Rubric) -> float:
    if one.mistake == TOO_FEW_DIGITS:
        return rubric.credit["too_few_digits"]
    if one.verdict == "carried-forward":
        return rubric.credit["carried_forward"]
    return 1 if one.verdict == "correct" else 0


def total_of(scored: Sequence[Scored | Item], rubric: Rubric) -> Total | None:
    """None where there is nothing to mark."""
    most = round(math.fsum(one.most for one in scored), 6)
    if not most:
        return None
    score = round(math.fsum(one.earned for one in scored), 6)
    # Cut, not rounded, so that the percentage shown never passes a limit that the grade has not.
    percent = math.floor(1000 * score / most + 1e-9) / 10
    return Total(score, most, percent, rubric.grade(100 * score / most))
