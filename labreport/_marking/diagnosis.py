"""Which single slip explains a wrong answer, judged by all the answers of all rows that it would explain."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from labreport._model.calculation import attempt
from labreport._model.exercise import Mistake
from labreport._model.expressions import Expr, Quantity

from .chain import Chain, Own, Sheet, fitting_answers, interval, unwritten_lines
from .slips import Habits, formulas_of, slips_of

_MOST_SHEETS, _MOST_WITNESSES = 12, 4  # the rows that are looked at, and the faulty ones that a slip is tried on
_MOST_SEARCHES = 4  # a sheet with more slips than this has none that is worth naming
_MANY_WRONG = 6
_MOST_CANDIDATES = 24
_NEAR = 0.12  # a rough first sieve, before rounding is reckoned with
_GLARING = 0.3  # an answer this far off does not fit a changed formula by chance as often


class Explanation(NamedTuple):
    habits: Habits
    mistake: Mistake  # the one among them that this answer shows
    support: int  # the answers that it explains, and that were wrong without it


class _Plain(dict[str, float]):
    """Unrounded, and so quick."""

    def __init__(self, sheet: Sheet, known: Mapping[str, float], formulas: Mapping[str, Expr]) -> None:
        super().__init__(known)
        self._sheet, self._formulas = sheet, formulas

    def __missing__(self, key: str) -> float:
        formula = self._formulas.get(key) or self._sheet.steps[key].formula
        assert formula
        self[key] = value = float(formula.evaluate(self))
        return value


class _Unrounded:
    """An answer by changed formulas. The lines that they do not reach are worked only once."""

    def __init__(self, sheet: Sheet, given: Mapping[str, Own]) -> None:
        self._sheet, exercise = sheet, sheet.exercise
        self._known = {**exercise.spare, **exercise.calculation.inputs}
        self._known |= {key: own.number.value for key, own in given.items() if own.number}
        self._unchanged: dict[tuple[str, ...], dict[str, float]] = {}  # by the lines that are changed

    def attempt(self, step: Quantity, formulas: Mapping[str, Expr]) -> float | None:
        changed = tuple(formulas)
        values = _Plain(self._sheet, self._unchanged.get(changed, self._known), formulas)
        number: float | None = attempt(formulas.get(step.key, step.formula), values)
        if changed not in self._unchanged:
            upstream = self._sheet.upstream
            unchanged = {key: values[key] for key in values.keys() - self._known if upstream[key].isdisjoint(changed)}
            self._unchanged[changed] = self._known | unchanged
        return number


class Diagnosis:
    def __init__(self, sheets: Sequence[Sheet], tolerance: float) -> None:
        self.sheets, self.tolerance = sheets, tolerance
        self._searches = 0

    @cached_property
    def right(self) -> dict[Sheet, dict[str, bool]]:
        """Whether each answer of the first rows follows from the student's own earlier ones."""
        return {sheet: dict(fitting_answers(sheet, {}, self.tolerance)) for sheet in self.sheets[:_MOST_SHEETS]}

    @property
    def misfits(self) -> int:
        return sum(not fits for right in self.right.values() for fits in right.values())

    def explanations(
        self, sheet: Sheet, given: Mapping[str, Own], step: Quantity, value: float, base: Habits
    ) -> list[Explanation]:
        """Those that explain the most, the likeliest first; none if even the best may be chance."""
        self._searches += 1
        found: dict[str, Explanation] = {}
        for count, (habits, mistake) in enumerate(self._fitting(sheet, given, step, value, base)):
            if count < _MOST_CANDIDATES:
                support = self._support(sheet, habits, mistake.is_listed)
                if support >= (found[mistake.name].support + 1 if mistake.name in found else 0):
                    found[mistake.name] = Explanation(habits, mistake, support)
        most = max((one.support for one in found.values()), default=0)
        best = [one for one in found.values() if one.support == most]
        if most < 2 and self.misfits > _MANY_WRONG:
            return []  # among so many, one is bound to fit something
        is_glaring = abs(value / (sheet.exercise.calculation[step.key] or 1) - 1) > _GLARING
        return best if best and (best[0].mistake.is_listed or most >= (2 if is_glaring else 3)) else []

    def _fitting(
        self, sheet: Sheet, given: Mapping[str, Own], step: Quantity, value: float, base: Habits
    ) -> Iterator[tuple[Habits, Mistake]]:
        slips = slips_of(sheet.exercise, with_unlisted=self._searches <= _MOST_SEARCHES)
        usual, unrounded = formulas_of(base), _Unrounded(sheet, given)
        seen, right = set(), sheet.reference[step.key]
        widest = max(2.5 * right.radius / abs(right.value or 1), 0.03)
        for mistake, habits, changed in slips.candidates(step.key, unwritten_lines(sheet, given, step)):
            formulas = {**usual, **changed}
            near = unrounded.attempt(step, formulas)
            if (
                near is None
                or abs(near - value) > _NEAR * abs(value)
                or (key := frozenset(map(id, formulas.values()))) in seen
            ):
                continue
            seen.add(key)
            number = Chain(sheet, given, formulas).attempt(step)
            # A change that makes a line tiny lets its rounding explain anything.
            if number is None or (not mistake.is_listed and number.radius > widest * abs(value)):
                continue
            low, high = interval(step, number, self.tolerance)
            if low <= value <= high:
                yield from ((one, mistake) for one in slips.spread({**base, **habits}, mistake))

    def _support(self, own: Sheet, habits: Habits, is_listed: bool) -> int:
        """A row counts only if the slip fits every answer in it that it reaches."""
        support, formulas = 0, formulas_of(habits)
        faulty = [sheet for sheet, right in self.right.items() if not all(right.values())]
        for sheet in sorted(faulty, key=lambda one: one is not own)[:_MOST_WITNESSES]:
            explained = 0
            for key, fits in fitting_answers(sheet, formulas, self.tolerance):
                if not fits and not (is_listed and sheet is own):
                    break
                explained += fits and not self.right[sheet][key]
            else:
                support += explained
        return support
