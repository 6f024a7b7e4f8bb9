"""One sheet's marks as points."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from labreport._kinds import get_kind
from labreport._kinds._shared.kind import Outcome

from .marks import TOO_FEW_DIGITS, Mark
from .rubric import Rubric
from .verdicts import mark


class Scored(NamedTuple):
    mark: Mark
    earned: float
    most: float

    def as_json(self) -> dict[str, Any]:
        one = self.mark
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
            "points": self.earned,
            "max_points": self.most,
        }


class Total(NamedTuple):
    score: float
    max_score: float
    percent: float
    grade: str


def score_sheet(kind: str, outcome: Outcome, rubric: Rubric) -> list[Scored]:
    worth, scored = rubric.points_for(kind), []
    for one in mark(get_kind(kind).exercises(outcome, rubric.tolerance), rubric.tolerance["extra"]):
        most = float(worth.get(one.exercise.points_key or one.quantity, 0))
        scored.append(Scored(one, most * _credit(one, rubric), most))
    return scored


def _credit(one: Mark, rubric: Rubric) -> float:
    if one.mistake == TOO_FEW_DIGITS:
        return rubric.credit["too_few_digits"]
    if one.verdict == "carried-forward":
        return rubric.credit["carried_forward"]
    return 1 if one.verdict == "correct" else 0


def total_of(scored: Sequence[Scored], rubric: Rubric) -> Total | None:
    """None where there is nothing to mark."""
    most = round(math.fsum(one.most for one in scored), 6)
    if not most:
        return None
    score = round(math.fsum(one.earned for one in scored), 6)
    # Cut, not rounded, so that the percentage shown never passes a limit that the grade has not.
    percent = math.floor(1000 * score / most + 1e-9) / 10
    return Total(score, most, percent, rubric.grade(100 * score / most))
