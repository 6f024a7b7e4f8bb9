"""A verdict for each answer: against the readings first, then against the student's own earlier answers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from labreport._language.numerals import to_decimal, trimmed
from labreport._language.text import Text, say
from labreport._model.entry import Entry
from labreport._model.exercise import Exercise, Mistake
from labreport._model.expressions import Expr, Number, Quantity

from .marks import TOO_FEW_DIGITS, WRONG_UNIT, Interval, Mark
from .rounding import DIGITS, ROUNDING, Rough, half_unit, rough, rounding_error

_DEGENERATE_FACTOR = 2e6  # an unexplained answer further off than any slip of units is no attempt
_LESSONS = {
    TOO_FEW_DIGITS: say("So few digits do not show whether the work is right. Give at least three significant digits."),
    WRONG_UNIT: say("The number is right in SI units, but the column asks for another unit."),
}


class _Own(NamedTuple):
    """An answer as later lines see it. A degenerate one has no number."""

    number: Rough | None
    is_faulty: bool


@dataclass
class _Student:
    """What carries over from one exercise to the next."""

    tolerance: float
    charged: set[str] = field(default_factory=set)
    habits: dict[str, Mistake] = field(default_factory=dict)
    ratios: dict[str, list[tuple[float, float]]] = field(
        default_factory=dict
    )  # of unexplained answers, with their play
    shared: dict[str, _Own] = field(default_factory=dict)
    done: list["_Marker"] = field(default_factory=list)


def mark(exercises: Sequence[Exercise], tolerance: float) -> list[Mark]:
    """`tolerance` is relative, and comes on top of what rounding explains."""
    student, marks = _Student(tolerance), list[Mark]()
    for exercise in exercises:
        marker = _Marker(exercise, student)
        marks += marker.marks()
        student.done.append(marker)
    return marks


class _Chain(dict[str, Number]):
    """The lines of an exercise, worked on demand from given answers and with some formulas replaced."""

    def __init__(self, marker: "_Marker", given: Mapping[str, _Own], formulas: Mapping[str, Expr]) -> None:
        super().__init__()
        self._marker, self._given, self._formulas = marker, given, formulas
        self.is_faulty = False  # whether it rests on a faulty answer
        self.replaced: set[str] = set()

    def __missing__(self, key: str) -> Number:
        exercise = self._marker.exercise
        if own := self._given.get(key):
            if own.number is None:
                raise KeyError(key)
            self.is_faulty |= own.is_faulty
            value: Number = own.number
        elif step := self._marker.steps.get(key):
            value = self.worked(step)
        elif key in exercise.links:
            value = self._marker.linked_reference(key)
        else:
            value = exercise.calculation.inputs[key]
            value = Rough(value).blurred(exercise.slack[key]) if key in exercise.slack else value
        self[key] = value
        return value

    def worked(self, step: Quantity) -> Rough:
        formula, exercise = self._formulas.get(step.key, step.formula), self._marker.exercise
        assert formula
        if step.key in self._formulas:
            self.replaced.add(step.key)
        number = rough(formula.evaluate(self, ROUNDING))
        error = 0 if step.key in exercise.unrounded else rounding_error(step, number)
        slack = (
            exercise.slack.get(step.key, 0) * abs(number.value / exercise.calculation[step.key])
            if step.key in exercise.slack
            else 0
        )
        return number.blurred(error + slack)


class _Attempt(NamedTuple):
    interval: Interval
    is_faulty: bool
    mistakes: list[Mistake]  # those that took effect


class _Marker:
    def __init__(self, exercise: Exercise, student: _Student) -> None:
        self.exercise, self._student = exercise, student
        self.steps = {step.key: step for step in exercise.calculation.steps}
        self.reference = _Chain(self, {}, {})
        if student.done:
            first = student.done[0].reference
            self.reference.update({key: first[key] for key in exercise.shared if key in first})
        self.given = {key: own for key, own in student.shared.items() if key in exercise.shared}
        for key, (place, line) in exercise.links.items():
            if line in student.done[place].given:
                self.given[key] = student.done[place].given[line]
        self._habits: dict[str, Mistake] = {}

    def linked_reference(self, key: str) -> Number:
        place, line = self.exercise.links[key]
        return self._student.done[place].reference[line]

    def marks(self) -> Iterator[Mark]:
        for key, step in self.steps.items():
            answer = self.exercise.answers.get(key)
            if answer and key in self.exercise.calculation.values and (answer.filled or key in self.exercise.required):
                result = self._judge(
                    Mark(self.exercise, step, answer, self._interval(step, self.reference[key]), "wrong")
                )
                self._remember(result)
                yield result

    def _interval(self, step: Quantity, number: Rough) -> Interval:
        radius = number.radius + (1e-9 if step.exact else self._student.tolerance) * abs(number.value)
        return number.value - radius, number.value + radius

    def _judge(self, wrong: Mark) -> Mark:
        answer, value = wrong.answer, wrong.answer.number
        if value is None:
            return wrong._replace(verdict="unreadable" if answer.filled else "missing")
        if _within(value, wrong.accepted):
            return wrong._replace(verdict="correct")
        if not value:
            return wrong
        digits = _digits(answer)
        is_coarse = digits < DIGITS and self._rounds_to(wrong, digits)
        followed = self._follows(wrong, value) or self._repeats(wrong)
        explained = followed or (None if is_coarse and digits == 1 else self._recognised(wrong, value))
        if explained:
            return explained
        if is_coarse:
            return wrong._replace(verdict="mistake", mistake=TOO_FEW_DIGITS, lesson=_LESSONS[TOO_FEW_DIGITS])
        if answer.typed is not None and answer.typed != value and _within(answer.typed, wrong.accepted):
            if answer.unit_assumed:
                return wrong._replace(
                    verdict="correct", answer=answer._replace(value=answer.typed, unit=str(wrong.step.unit))
                )
            return self._charged(wrong, WRONG_UNIT, _LESSONS[WRONG_UNIT])
        return wrong

    def _attempt(self, step: Quantity, mistakes: Mapping[str, Mistake], route: Expr | None = None) -> _Attempt | None:
        formulas = {key: mistake.formula for key, mistake in mistakes.items()} | ({step.key: route} if route else {})
        chain = _Chain(self, self.given, formulas)
        try:
            number = chain.worked(step)
        except (KeyError, ArithmeticError, ValueError):
            return None
        used = [mistake for key, mistake in mistakes.items() if key in chain.replaced]
        is_finite = math.isfinite(number.value + number.radius)
        return _Attempt(self._interval(step, number), chain.is_faulty or bool(used), used) if is_finite else None

    def _follows(self, wrong: Mark, value: float) -> Mark | None:
        """By a right formula, from the student's own earlier answers."""
        routes = [formula for key, formula in self.exercise.routes if key == wrong.step.key]
        for route in (None, *routes):
            attempt = self._attempt(wrong.step, self._habits, route)
            if attempt and _within(value, attempt.interval):
                return wrong._replace(
                    verdict="carried-forward" if attempt.is_faulty else "correct", own_interval=attempt.interval
                )
        return None

    def _repeats(self, wrong: Mark) -> Mark | None:
        """Off by the same unexplained factor as in an earlier row."""
        ratio, play = _ratio(wrong)
        earlier = self._student.ratios.get(wrong.quantity, ())
        is_same = any(abs(ratio / seen - 1) <= play + more for seen, more in earlier)
        return wrong._replace(verdict="carried-forward") if is_same else None

    def _recognised(self, wrong: Mark, value: float) -> Mark | None:
        for habits in self._hypotheses(wrong.step):
            attempt = self._attempt(wrong.step, habits)
            if attempt and attempt.mistakes and _within(value, attempt.interval):
                found = {mistake.step: mistake for mistake in attempt.mistakes}
                self._habits |= found
                self._student.habits |= found
                new = [mistake for mistake in attempt.mistakes if mistake.name not in self._student.charged]
                named = (new or attempt.mistakes)[0]
                return self._charged(wrong._replace(own_interval=attempt.interval), named.name, named.lesson)
        return None

    def _hypotheses(self, step: Quantity) -> Iterator[dict[str, Mistake]]:
        """Known habits first; then one more mistake, on this line before any unwritten line that leads to it."""
        student, mistakes = self._student, self.exercise.mistakes
        known = student.habits | self._habits
        yield known
        ordered = sorted(mistakes, key=lambda mistake: (mistake.name not in student.charged, mistake.step != step.key))
        for base in (self._habits, known) if known != self._habits else (known,):
            yield from ({**base, mistake.step: mistake} for mistake in ordered)
        # The same slip made on every line where it can be made.
        for name in dict.fromkeys(mistake.name for mistake in ordered):
            yield {**self._habits, **{mistake.step: mistake for mistake in reversed(mistakes) if mistake.name == name}}

    def _charged(self, wrong: Mark, name: str, lesson: Text) -> Mark:
        """One slip costs once, however often it is repeated."""
        if name in self._student.charged:
            return wrong._replace(verdict="carried-forward", lesson=lesson)
        self._student.charged.add(name)
        return wrong._replace(verdict="mistake", mistake=name, lesson=lesson)

    def _rounds_to(self, wrong: Mark, digits: int) -> bool:
        own = self._attempt(wrong.step, self._habits)
        value, play = wrong.answer.number or 0, _half_unit_typed(wrong.answer, digits)
        return any(
            low - play <= value <= high + play for low, high in (wrong.accepted, *([own.interval] if own else []))
        )

    def _remember(self, result: Mark) -> None:
        key, value = result.step.key, result.answer.number
        if value is None or result.lesson == _LESSONS[WRONG_UNIT]:
            return
        number = Rough(value)
        error = _half_unit_typed(result.answer, _digits(result.answer)) if result.mistake == TOO_FEW_DIGITS else 0
        own = _Own(number.blurred(max(error, rounding_error(result.step, number))), result.verdict != "correct")
        ratio, play = _ratio(result)
        if (
            result.verdict == "wrong"
            and not 1 / _DEGENERATE_FACTOR < ratio < _DEGENERATE_FACTOR
            and (not value or result.expected)
        ):
            # A difference may rightly change its sign; a flow or a velocity may not.
            may_be_negative = value and ratio < 0 and not result.step.positive and _is_difference(result.step)
            own = own if may_be_negative else _Own(None, True)
        elif (
            result.verdict in ("wrong", "carried-forward") and not result.lesson and abs(ratio - 1) > 2 * play and ratio
        ):
            self._student.ratios.setdefault(result.quantity, []).append((ratio, play))
        self.given[key] = own
        if key in self.exercise.shared:
            self._student.shared[key] = own


def _is_difference(step: Quantity) -> bool:
    return any(sign < 0 for sign, _ in getattr(step.formula, "terms", ()))


def _within(value: float, interval: Interval) -> bool:
    return interval[0] <= value <= interval[1]


def _ratio(result: Mark) -> tuple[float, float]:
    """The answer over the right value, and how much of that rounding can explain."""
    if not result.expected:
        return 0.0, 0.0
    return (result.answer.number or 0) / result.expected, (result.accepted[1] - result.accepted[0]) / 4 / abs(
        result.expected
    )


def _digits(answer: Entry) -> int:
    """Significant digits as typed; zeros count only where the cell shows them after the decimal mark."""
    number = trimmed(to_decimal(answer.typed or 0))
    return max(len(number.as_tuple().digits), number.adjusted() + 1 + answer.decimals if answer.decimals else 0)


def _half_unit_typed(answer: Entry, digits: int) -> float:
    return half_unit(answer.typed, digits) * abs((answer.number or 0) / answer.typed) if answer.typed else 0.0
