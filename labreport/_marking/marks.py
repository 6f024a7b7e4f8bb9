"""The verdict on one answer."""

from typing import Literal, NamedTuple

from labreport._language.text import Text
from labreport._model.calculation import Line
from labreport._model.entry import Entry
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity

Verdict = Literal["correct", "carried-forward", "mistake", "wrong", "missing", "unreadable"]
Interval = tuple[float, float]


class Mark(NamedTuple):
    exercise: Exercise
    step: Quantity
    answer: Entry
    accepted: Interval
    verdict: Verdict
    mistake: str | None = None
    lesson: Text | None = None
    own_interval: Interval | None = None  # what follows from the student's own answers

    @property
    def quantity(self) -> str:
        return self.step.key.rpartition(".")[2]

    @property
    def expected(self) -> float:
        return self.exercise.calculation[self.step.key]

    @property
    def is_credited(self) -> bool:
        return self.verdict in ("correct", "carried-forward")

    def lines(self, with_unwritten: bool) -> list[Line]:
        """The right line, and if asked, those just before it that the student gave no answer for."""
        answers = self.exercise.answers
        before = [key for key in self.step.operands if key not in answers or not answers[key].filled]
        unwritten = [key for key in before if key not in self.exercise.required and key not in self.exercise.unrounded]
        return self.exercise.calculation.lines([*unwritten * with_unwritten, self.step.key])
