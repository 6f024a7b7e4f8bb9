"""Which single slip explains a wrong answer, judged by all the answers of all rows that it would explain."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from labreport._model.calculation import attempt
from labreport._model.exercise import Mistake
from labreport._model.expressions import Expr, Quantity
from labreport._model.mutations import NEIGHBOURS, mutations

from .chain import Chain, Own, Sheet, fitting_answers, interval, unwritten_lines

Habits = Mapping[str, Mistake]  # by the line that each one changes
_ByForm = dict[tuple[str, object], list[Mistake]]

_MOST_SHEETS, _MOST_WITNESSES = 12, 4  # the rows that are looked at, and the faulty ones that a slip is tried on
_MOST_SEARCHES = 4  # a sheet with more slips than this has none that is worth naming
_MANY_WRONG = 6
_MOST_CANDIDATES = 24
_NEAR = 0.12  # a rough first sieve, before rounding is reckoned with
_GLARING = 0.3  # an answer this far off does not fit a changed formula by chance as often


class Explanation(NamedTuple):
    habits: dict[str, Mistake]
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


def formulas_of(habits: Habits) -> dict[str, Expr]:
    return {key: mistake.formula for key, mistake in habits.items()}


class Diagnosis:
    def __init__(self, sheets: Sequence[Sheet], tolerance: float) -> None:
        self._sheets, self._tolerance = sheets, tolerance
        self._searches = 0

    @cached_property
    def _right(self) -> dict[Sheet, dict[str, bool]]:
        return {sheet: dict(fitting_answers(sheet, {}, self._tolerance)) for sheet in self._sheets[:_MOST_SHEETS]}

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
        if most < 2 and sum(not fit for right in self._right.values() for fit in right.values()) > _MANY_WRONG:
            return []  # among so many, one is bound to fit something
        is_glaring = abs(value / (sheet.exercise.calculation[step.key] or 1) - 1) > _GLARING
        return best if best and (best[0].mistake.is_listed or most >= (2 if is_glaring else 3)) else []

    def _fitting(
        self, sheet: Sheet, given: Mapping[str, Own], step: Quantity, value: float, base: Habits
    ) -> Iterator[tuple[dict[str, Mistake], Mistake]]:
        exercise, lines = sheet.exercise, unwritten_lines(sheet, given, step)
        known = {**exercise.spare, **exercise.calculation.inputs}
        known |= {key: own.number.value for key, own in given.items() if own.number}
        slips = [*exercise.mistakes, *(self._mutations(sheet) if self._searches <= _MOST_SEARCHES else ())]
        everywhere: _ByForm = {}
        for one in slips:
            everywhere.setdefault(one.form, []).append(one)
        seen, right = set(), sheet.reference[step.key]
        widest = max(2.5 * right.radius / abs(right.value or 1), 0.03)
        for mistake in sorted(
            (one for one in slips if one.step in lines), key=lambda one: (not one.is_listed, one.step != step.key)
        ):
            for habits in _variants(mistake, everywhere, base, lines):
                formulas = formulas_of(habits)
                near = attempt(formulas.get(step.key, step.formula), _Plain(sheet, known, formulas))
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
                low, high = interval(step, number, self._tolerance)
                if low <= value <= high:
                    yield from ((one, mistake) for one in _spread(sheet, habits, mistake, everywhere))

    @staticmethod
    def _mutations(sheet: Sheet) -> Iterator[Mistake]:
        spare = sheet.exercise.spare
        beside = frozenset(key.partition(".")[2] for key in spare if key.startswith(NEIGHBOURS))
        inputs = {
            key: one for step in sheet.steps.values() for key, one in step.operands.items() if key not in sheet.steps
        }
        others = tuple(sorted((*inputs.values(), *sheet.exercise.spare_quantities), key=lambda one: one.key))
        earlier: list[Quantity] = []
        for step in sheet.steps.values():
            yield from mutations(step, (*others, *earlier), beside)
            earlier.append(step)

    def _support(self, own: Sheet, habits: Habits, is_listed: bool) -> int:
        """A row counts only if the slip fits every answer in it that it reaches."""
        support, formulas = 0, formulas_of(habits)
        faulty = [sheet for sheet, right in self._right.items() if not all(right.values())]
        for sheet in sorted(faulty, key=lambda one: one is not own)[:_MOST_WITNESSES]:
            explained = 0
            for key, fits in fitting_answers(sheet, formulas, self._tolerance):
                if not fits and not (is_listed and sheet is own):
                    break
                explained += fits and not self._right[sheet][key]
            else:
                support += explained
        return support


def _variants(mistake: Mistake, everywhere: _ByForm, base: Habits, lines: set[str]) -> Iterator[dict[str, Mistake]]:
    """The slip on its own line, and on all the lines that lead to the answer."""
    yield {**base, mistake.step: mistake}
    alike = {one.step: one for one in reversed(everywhere[mistake.form]) if one.step in lines}
    if len(alike) > 1:
        yield {**base, **alike, mistake.step: mistake}


def _spread(
    sheet: Sheet, habits: dict[str, Mistake], mistake: Mistake, everywhere: _ByForm
) -> Iterator[dict[str, Mistake]]:
    """As it is; made on the lines that have the same formula for other readings too; and made wherever it can be."""

    def symbols(key: str) -> str:
        return re.sub(r"\d", "", " ".join(sheet.steps[key].operands))

    yield habits
    elsewhere = {
        one.step: one
        for one in reversed(everywhere[mistake.form])
        if one.step not in habits and one.step in sheet.steps
    }
    twins = {key: one for key, one in elsewhere.items() if symbols(key) == symbols(mistake.step)}
    if twins:
        yield twins | habits
    if len(elsewhere) > len(twins):
        yield elsewhere | habits
