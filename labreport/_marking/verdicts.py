"""A verdict for each answer: against the readings first, then against the student's own earlier answers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from labreport._language.numerals import to_decimal, trimmed
from labreport._model.calculation import Calculation, Line
from labreport._model.entry import Entry
from labreport._model.exercise import Exercise, Mistake
from labreport._model.expressions import Expr, Quantity

from .causes import LESSONS, TITLES, TOO_FEW_DIGITS, WRONG_UNIT, title_of
from .chain import HANDOUT, OTHER_CONVENTIONS, Chain, Convention, Own, Sheet, fitting_answers, interval, sheets_of
from .diagnosis import Diagnosis
from .marks import Interval, Mark, Verdict
from .rounding import DIGITS, half_unit, rough
from .slips import formulas_of

_DEGENERATE_FACTOR = 2e6  # an unexplained answer further off than any slip of units is no attempt
_PREFIX_FACTORS = (10, 100, 1e3, 1e6)
_RATE_FACTORS = (60, 3600, 6e4, 3.6e6, 3.6, 1e3 / 60, 1e3 / 3.6)  # minutes and hours, with a prefix or without
_MOST_CAUSES = 4


@dataclass
class _Student:
    """What carries over from one exercise to the next."""

    tolerance: float
    sheets: Sequence[Sheet]
    diagnosis: Diagnosis
    charged: set[str] = field(default_factory=set)
    habits: dict[str, Mistake] = field(default_factory=dict)
    # Of unexplained answers, with their play.
    ratios: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    shared: dict[str, Own] = field(default_factory=dict)
    done: list["_Marker"] = field(default_factory=list)


def mark(exercises: Sequence[Exercise], tolerance: float) -> list[Mark]:
    """`tolerance` is relative, and comes on top of what rounding explains."""
    diagnosis = Diagnosis(list(sheets_of(exercises, HANDOUT)), tolerance)
    marks = _marks(diagnosis)
    if all(one.verdict in ("correct", "missing", "unreadable") for one in marks):
        return marks
    # A student keeps to one way of working, so another one counts only if it fits the whole sheet better.
    slightly_off = any(not one.is_credited and abs(_ratio(one)[0] - 1) < 0.15 for one in marks)
    slightly_off = slightly_off or _faults(marks)[0] > 1
    better = _better_convention(diagnosis) if slightly_off else None
    if better is None:
        return marks
    return min(marks, _marks(Diagnosis(list(sheets_of(exercises, better)), tolerance)), key=_faults)


def _faults(marks: list[Mark]) -> tuple[int, int]:
    return sum(not one.is_credited for one in marks), sum(one.verdict != "correct" for one in marks)


def _better_convention(by_handout: Diagnosis) -> Convention | None:
    """The first of those that leave the fewest answers unexplained."""
    best, fewest, exercises = None, by_handout.misfits, [sheet.exercise for sheet in by_handout.right]
    for convention in (one for one in OTHER_CONVENTIONS if one.handbook is None or exercises[0].handbook_values):
        sheets = sheets_of(exercises, convention)
        misfits = (key for one in sheets for key, fits in fitting_answers(one, {}, by_handout.tolerance) if not fits)
        if (count := len(list(islice(misfits, fewest)))) < fewest:
            best, fewest = convention, count
    return best


def _marks(diagnosis: Diagnosis) -> list[Mark]:
    student, marks = _Student(diagnosis.tolerance, diagnosis.sheets, diagnosis), list[Mark]()
    for sheet in student.sheets:
        marker = _Marker(sheet, student)
        marks += marker.marks()
        student.done.append(marker)
    return marks


class _Attempt(NamedTuple):
    interval: Interval
    is_faulty: bool
    mistakes: list[Mistake]  # those that took effect


class _Marker:
    def __init__(self, sheet: Sheet, student: _Student) -> None:
        self._sheet, self._exercise, self._student = sheet, sheet.exercise, student
        exercise = sheet.exercise
        self.given = {key: own for key, own in student.shared.items() if key in exercise.shared}
        for key, (place, line) in exercise.links.items():
            if line in student.done[place].given:
                self.given[key] = student.done[place].given[line]
        self._habits: dict[str, Mistake] = {}

    def marks(self) -> Iterator[Mark]:
        exercise = self._exercise
        for key, step in self._sheet.steps.items():
            answer = exercise.answers.get(key)
            if answer and key in exercise.calculation.values and (answer.filled or key in exercise.required):
                accepted = interval(step, self._sheet.reference[key], self._student.tolerance)
                result = Mark(exercise, step, answer, accepted, _by_the_readings(answer, accepted))
                if result.verdict == "wrong" and answer.number:
                    result = self._explained(result, answer.number)
                self._remember(result)
                yield result

    def _explained(self, wrong: Mark, value: float) -> Mark:
        answer = wrong.answer
        if explained := self._follows(wrong, value) or self._is_habit(wrong, value) or self._repeats(wrong):
            return explained
        digits = _digits(answer)
        is_coarse = digits < DIGITS and not _is_whole_pascals(wrong) and self._rounds_to(wrong, digits)
        if is_coarse and wrong.step.key in self._exercise.read_off:
            return replace(wrong, verdict="correct")
        is_telling = not is_coarse or digits > 1 or abs(answer.typed or 0) == 1000
        if explained := self._in_other_unit(wrong, value) or (self._recognised(wrong, value) if is_telling else None):
            return explained
        return self._named(wrong, TOO_FEW_DIGITS) if is_coarse else wrong

    def _attempt(self, step: Quantity, mistakes: Mapping[str, Mistake], route: Expr | None = None) -> _Attempt | None:
        chain = Chain(self._sheet, self.given, formulas_of(mistakes) | ({step.key: route} if route else {}))
        if (number := chain.attempt(step)) is None:
            return None
        used = [mistake for key, mistake in mistakes.items() if key in chain.replaced]
        return _Attempt(interval(step, number, self._student.tolerance), chain.is_faulty or bool(used), used)

    def _follows(self, wrong: Mark, value: float) -> Mark | None:
        """By a right formula, from the student's own earlier answers."""
        routes = [formula for key, formula in self._exercise.routes if key == wrong.step.key]
        for habits in (self._habits, {}) if self._habits else ({},):
            for route in (None, *routes):
                attempt = self._attempt(wrong.step, habits, route)
                if attempt and _within(value, attempt.interval):
                    verdict: Verdict = "carried-forward" if attempt.is_faulty else "correct"
                    lesson = attempt.mistakes[0].lesson if attempt.mistakes else None
                    return replace(wrong, verdict=verdict, own_interval=attempt.interval, lesson=lesson)
        return None

    def _is_habit(self, wrong: Mark, value: float) -> Mark | None:
        """A slip that was charged in another row."""
        known = self._student.habits | self._habits
        attempt = self._attempt(wrong.step, known) if known else None
        if not (attempt and attempt.mistakes and _within(value, attempt.interval)):
            return None
        self._habits |= {mistake.step: mistake for mistake in attempt.mistakes}
        return replace(
            wrong, verdict="carried-forward", own_interval=attempt.interval, lesson=attempt.mistakes[0].lesson
        )

    def _repeats(self, wrong: Mark) -> Mark | None:
        """Off by the same unexplained factor as an earlier row, and as most rows: two may agree by chance."""
        ratio, play = _ratio(wrong)
        if not any(abs(ratio / seen - 1) <= play + more for seen, more in self._student.ratios.get(wrong.quantity, ())):
            return None
        ratios = [
            value / expected
            for sheet in self._student.sheets
            for step, value in sheet.answered()
            if step.key.rpartition(".")[2] == wrong.quantity and (expected := sheet.exercise.calculation[step.key])
        ]
        alike = sum(abs(other / ratio - 1) <= 2.5 * play for other in ratios)
        return replace(wrong, verdict="carried-forward") if 2 * alike > len(ratios) or not 0.7 < ratio < 1.4 else None

    def _in_other_unit(self, wrong: Mark, value: float) -> Mark | None:
        """Unless later answers were worked from the number as it stands."""
        answer, key = wrong.answer, wrong.step.key
        is_in_si = answer.typed is not None and answer.typed != value and _within(answer.typed, wrong.accepted)
        if is_in_si and answer.unit_assumed:
            return replace(
                wrong, verdict="correct", answer=replace(answer, value=answer.typed, unit=str(wrong.step.unit))
            )
        if not is_in_si and not (
            wrong.step.shown and any(_within(value * one, wrong.accepted) for one in _unit_factors(wrong.step))
        ):
            return None
        answered, right = self._sheet.answered(), self._exercise.calculation
        later = [
            (step, own)
            for step, own in answered[[step.key for step, _ in answered].index(key) + 1 :]
            if key in step.operands
        ]
        if any(not 0.3 < own / (right[step.key] or 1) < 3 for step, own in later):
            return None
        return self._charged(wrong, self._named(wrong, WRONG_UNIT))

    def _recognised(self, wrong: Mark, value: float) -> Mark | None:
        student = self._student
        found = student.diagnosis.explanations(self._sheet, self.given, wrong.step, value, self._habits)
        if not found:
            return None
        habits, mistake, _ = min(found, key=lambda one: one.mistake.name not in student.charged)
        attempt = self._attempt(wrong.step, habits)
        self._habits |= habits
        student.habits |= habits
        causes = {one.name: title_of(one) for one in (mistake, *(other.mistake for other in found))}
        named = replace(
            wrong,
            verdict="mistake",
            mistake=mistake.name,
            lesson=mistake.lesson,
            own_interval=attempt.interval if attempt else None,
            causes=dict(list(causes.items())[:_MOST_CAUSES]),
            own_line=self._own_line(habits, mistake),
        )
        return self._charged(wrong, named)

    def _own_line(self, habits: Mapping[str, Mistake], mistake: Mistake) -> Line | None:
        step, chain = (
            self._sheet.steps[mistake.step].defined_as(mistake.formula),
            Chain(self._sheet, self.given, formulas_of(habits)),
        )
        try:
            values = {key: rough(chain[key]).value for key in step.operands}
        except (KeyError, ArithmeticError, ValueError):
            return None
        return next(iter(Calculation([replace(step, outline=None, positive=False)], values).lines()), None)

    @staticmethod
    def _named(wrong: Mark, name: str) -> Mark:
        return replace(wrong, verdict="mistake", mistake=name, lesson=LESSONS[name], causes={name: TITLES[name]})

    def _charged(self, wrong: Mark, named: Mark) -> Mark:
        """One slip costs once, however often it is repeated."""
        if named.mistake in self._student.charged:
            return replace(wrong, verdict="carried-forward", lesson=named.lesson, own_interval=named.own_interval)
        self._student.charged.add(named.mistake or "")
        return named

    def _rounds_to(self, wrong: Mark, digits: int) -> bool:
        own = self._attempt(wrong.step, self._habits)
        value, play = wrong.answer.number or 0, _half_unit_typed(wrong.answer, digits)
        return any(
            low - play <= value <= high + play for low, high in (wrong.accepted, *([own.interval] if own else []))
        )

    def _remember(self, result: Mark) -> None:
        step, value = result.step, result.answer.number
        if value is None or result.lesson == LESSONS[WRONG_UNIT]:
            return
        number = self._sheet.as_carried(step, value)
        if result.mistake == TOO_FEW_DIGITS:
            number = number.blurred(_half_unit_typed(result.answer, _digits(result.answer)))
        own = Own(number, result.verdict != "correct")
        if result.verdict == "wrong" and _is_degenerate(result):
            own = own if _may_be_negative(result) else Own(None, True)
        elif result.verdict in ("wrong", "carried-forward") and not result.lesson:
            ratio, play = _ratio(result)
            if ratio and abs(ratio - 1) > 2 * play:
                self._student.ratios.setdefault(result.quantity, []).append((ratio, play))
        self.given[step.key] = own
        if step.key in self._exercise.shared:
            self._student.shared[step.key] = own


def _by_the_readings(answer: Entry, accepted: Interval) -> Verdict:
    if (value := answer.number) is None:
        return "unreadable" if answer.filled else "missing"
    return "correct" if _within(value, accepted) else "wrong"


def _is_degenerate(result: Mark) -> bool:
    is_in_reach = 1 / _DEGENERATE_FACTOR < _ratio(result)[0] < _DEGENERATE_FACTOR
    return not is_in_reach and bool(result.expected or not result.answer.number)


def _may_be_negative(result: Mark) -> bool:
    """A difference may rightly change its sign; a flow or a velocity may not."""
    is_difference = any(sign < 0 for sign, _ in getattr(result.step.formula, "terms", ()))
    return _ratio(result)[0] < 0 and is_difference and not result.step.positive


def _unit_factors(step: Quantity) -> list[float]:
    factors = (*_PREFIX_FACTORS, *(_RATE_FACTORS if str(step.unit).endswith("/s") else ()))
    return [factor**sign for factor in factors for sign in (1, -1)]


def _is_whole_pascals(result: Mark) -> bool:
    """As the handout orders them to be rounded."""
    return result.step.whole and result.step.unit == "Pa" and (result.answer.number or 0) % 10 != 0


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
