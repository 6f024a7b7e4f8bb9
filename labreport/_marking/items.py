"""Points that no formula decides: answers that the readings do not allow, the measurement, and manual items."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from labreport._engine.outcome import Outcome
from labreport._kinds._shared.kind import Kind
from labreport._language.text import Text, Wording, say
from labreport._model.exercise import Exercise

from .adjustments import Adjustment
from .rubric import Rubric

_LONGEST_ANSWER = 3000  # characters


class Item(NamedTuple):
    quantity: str
    row: int | None
    title: Wording  # plain text, perhaps the instructor's
    earned: float
    most: float
    remark: Text | None = None
    item: str = ""  # the rubric's name for it, if not `quantity`
    is_manual: bool = False
    comment: str | None = None  # the instructor's
    is_adjusted: bool = False  # the instructor has set the points
    is_deduction: bool = False  # what it earns is negative, and it has no maximum

    @property
    def is_pending(self) -> bool:
        return self.is_manual and not self.is_adjusted

    @property
    def verdict(self) -> str:
        if self.earned >= self.most:
            return "correct"
        return "wrong" if self.earned or self.is_adjusted else "missing"

    def is_named_by(self, adjustment: Adjustment) -> bool:
        return adjustment.names(self.quantity, self.row)

    def as_json(self) -> dict[str, Any]:
        return {
            "row": self.row,
            "quantity": self.quantity,
            "item": self.item or self.quantity,
            "verdict": self.verdict,
            **dict.fromkeys(("mistake", "cell", "value", "expected", "accepted")),
            "causes": [],
            "points": self.earned,
            "max_points": self.most,
            "comment": self.comment,
            "adjusted": self.is_adjusted,
        }


def unmet_items(kind: Kind[Any], outcome: Outcome, exercises: Sequence[Exercise], rubric: Rubric) -> Iterator[Item]:
    """What the assignment requires, but the sheet's readings do not give."""
    worth = rubric.points_for(kind)
    columns = kind.form.fields | {key: one for table in kind.form.tables for key, one in table.by_key.items()}
    remark = say("The readings that this answer needs are missing, or give no result.")

    def item(name: str, row: int | None, points_key: str | None) -> Item:
        title = columns[name].label if name in columns else name
        return Item(name, row, title, 0.0, float(worth.get(points_key or name, 0)), remark, points_key or name)

    for exercise in exercises:
        for key in (key for key in exercise.required if key not in exercise.calculation.values):
            yield item(key.rpartition(".")[2], exercise.row, exercise.points_key)
    rows = {exercise.row for exercise in exercises if exercise.row is not None}
    names, points_key = kind.in_every_row(outcome)
    for absent in range(max(rubric.required_rows - len(rows), 0)):
        yield from (item(name, max(rows, default=0) + absent + 1, points_key) for name in names)


def manual_items(kind: Kind[Any], outcome: Outcome, rubric: Rubric) -> list[Item]:
    """The lab's questions, each with the student's answer, and the rubric's own items."""
    worth, items = rubric.points_for(kind), []
    for key, field in kind.questions.items():
        answer = outcome.readings.text(key)[:_LONGEST_ANSWER]
        remark = say("The answer on the sheet: {answer}", answer=answer) if answer else say("There is no answer.")
        if worth.get(key) and key not in rubric.manual:
            items.append(Item(key, None, field.prompt or key, 0.0, worth[key], remark, is_manual=True))
    remark = say("The instructor has not marked this yet.")
    own = rubric.manual.items()
    return items + [Item(name, None, name.replace("_", " "), 0.0, most, remark, is_manual=True) for name, most in own]
