"""One sheet's marks as points."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from labreport._engine.outcome import Outcome
from labreport._kinds._shared.kind import Kind
from labreport._kinds._shared.worked_problem import WorkedProblem
from labreport._language.text import say

from .adjustments import LATE, Adjustment
from .causes import TOO_FEW_DIGITS
from .items import Item, manual_items, unmet_items
from .marks import Mark
from .measurement import measurement_items
from .rubric import Rubric
from .verdicts import mark

LATENESS = say("Taken off for lateness")
_NEAR_MISS = 0.3  # relative


class Scored(NamedTuple):
    mark: Mark
    earned: float
    most: float
    comment: str | None = None  # the instructor's
    is_adjusted: bool = False  # the instructor has set the points

    def is_named_by(self, adjustment: Adjustment) -> bool:
        return adjustment.names(self.mark.name, self.mark.exercise.row, self.mark.exercise.stream)

    @property
    def slip_item(self) -> str | None:
        """How an adjustment names every answer of this item that has been charged for this slip."""
        mark = self.mark
        return f"{mark.exercise.points_key or mark.quantity}:{mark.mistake}" if mark.verdict == "mistake" else None

    def as_json(self) -> dict[str, Any]:
        one = self.mark
        return {
            "row": one.exercise.row,
            **({"stream": one.exercise.stream} if one.exercise.stream else {}),
            "quantity": one.name,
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
            "adjusted": self.is_adjusted,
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

    def part_named_by(self, adjustment: Adjustment) -> Scored | Item | None:
        """None unless it names exactly one answer or item."""
        named = [part for part in self.parts if part.is_named_by(adjustment)]
        return named[0] if len(named) == 1 else None

    def adjust(self, adjustment: Adjustment) -> bool:
        """False, with nothing changed, unless it names exactly one answer or item, and is within its maximum."""
        part = self.part_named_by(adjustment)
        return part is not None and self._change(part, adjustment)

    def adjust_slip(self, adjustment: Adjustment) -> bool:
        """A line for everyone. False where no answer has its slip and room for its points."""
        with_slip = [part for part in self.answers if (part.slip_item or "").casefold() == adjustment.item.casefold()]
        changed = [self._change(part, adjustment) for part in with_slip]
        return any(changed)

    def take_off(self, adjustment: Adjustment) -> None:
        """For lateness. It is no part of the maximum, and takes no more than the sheet has earned."""
        points = min(adjustment.points or 0, math.fsum(part.earned for part in self.parts))
        taken = Item(LATE, None, LATENESS, -points or 0.0, 0.0, is_adjusted=True, is_deduction=True)
        self.items.append(taken._replace(comment=adjustment.comment))

    def _change(self, part: Scored | Item, adjustment: Adjustment) -> bool:
        if (adjustment.points or 0) > part.most:
            return False
        changed = part._replace(comment=adjustment.comment)
        if adjustment.points is not None:
            changed = changed._replace(earned=adjustment.points, is_adjusted=True)
        if isinstance(changed, Scored):
            self.answers[:] = [changed if answer is part else answer for answer in self.answers]
        else:
            self.items[:] = [changed if item is part else item for item in self.items]
        return True


def score_sheet(kind: Kind[Any], outcome: Outcome, rubric: Rubric) -> Score:
    if rubric.mode == "measurement" and outcome.is_measured:
        return Score([], [*measurement_items(outcome, rubric), *manual_items(kind, outcome, rubric)])
    worth, scored = rubric.points_for(kind), []
    exercises = kind.exercises(outcome, rubric.tolerance)
    marks = mark(exercises, rubric.tolerance["extra"], outcome.readings)
    marks = [found for found in marks if not found.exercise.is_silent]
    for answer in map(_doubted, marks):
        exercise = answer.exercise
        most = 0.0 if answer.is_intermediate else float(worth.get(exercise.points_key or answer.quantity, 0))
        if most and isinstance(exercise, WorkedProblem):
            credit = _final_credit(answer, exercise, marks, rubric)
        else:
            credit = _credit(answer, rubric)
        scored.append(Scored(answer, most * credit, most))
    return Score(scored, [*unmet_items(kind, outcome, exercises, rubric), *manual_items(kind, outcome, rubric)])


def _doubted(answer: Mark) -> Mark:
    """A lone final answer that is a near miss fits one of a dozen slips by chance too often for it to be a fact."""
    is_alone = isinstance(answer.exercise, WorkedProblem) and len(answer.exercise.answers) == 1
    if is_alone and answer.own_line and abs(answer.factor - 1) < _NEAR_MISS:
        return replace(answer, other_causes=[*answer.other_causes, say("A slip of arithmetic, or a misread chart")])
    return answer


def _credit(answer: Mark, rubric: Rubric) -> float:
    if answer.mistake == TOO_FEW_DIGITS:
        return rubric.credit["too_few_digits"]
    if answer.verdict == "carried-forward":
        return rubric.credit["carried_forward"]
    return 1 if answer.verdict == "correct" else 0


def _final_credit(final: Mark, problem: WorkedProblem, marks: Sequence[Mark], rubric: Rubric) -> float:
    """A right final answer earns everything. Any other earns the rubric's share for the lines that are right.

    The lines are counted against all that a full solution has, not against those given, so one more right answer
    never lowers the score. A final answer that is carried forward is one such line and no more: its slip must cost
    something, and the intermediate answers have no points to lose.
    """
    own = [answer for answer in marks if answer.exercise is problem]
    right = sum(_credit(answer, rubric) for answer in own if answer.step.key in problem.milestones)
    if final.verdict == "carried-forward":
        right = min(right + _credit(final, rubric), len(problem.milestones))
    for_lines = round(rubric.credit["intermediate"] * right / (len(problem.milestones) + 1), 2)
    return for_lines if final.verdict == "carried-forward" else max(for_lines, _credit(final, rubric))


def total_of(scored: Sequence[Scored | Item], rubric: Rubric) -> Total | None:
    """None where there is nothing to mark."""
    most = round(math.fsum(one.most for one in scored), 6)
    if not most:
        return None
    score = round(math.fsum(one.earned for one in scored), 6)
    # Cut, not rounded, so that the percentage shown never passes a limit that the grade has not.
    percent = math.floor(1000 * score / most + 1e-9) / 10
    return Total(score, most, percent, rubric.grade(100 * score / most))
