"""A chain of lines worked on given inputs: its values, their uncertainties, and the numbers to print."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from labreport._language.numerals import trimmed

from .expressions import PLAIN, Arithmetic, Expr, Number, Quantity

COVERAGE = 2  # expanded uncertainties are twice the standard ones: about 95 %
_MOST_EXTRA_DIGITS = 8
# Each input's standard uncertainty; or, where it is not independent, the signed effect of each of its sources.
Standard = Mapping[str, float | Mapping[str, float]]


def attempt(formula: Expr | None, values: Mapping[str, Number], arithmetic: Arithmetic = PLAIN) -> Number | None:
    """None where an input is missing or the formula has no value."""
    try:
        return formula.evaluate(values, arithmetic) if formula else None
    except (KeyError, ArithmeticError, ValueError):
        return None


class Line(NamedTuple):
    """formula = numbers put in = result"""

    step: Quantity
    value: float
    operands: dict[str, Decimal]

    @property
    def is_long(self) -> bool:
        """Such as the sum over a long pipeline: it may break across pages."""
        return len(self.operands) > 24


class Calculation:
    def __init__(self, steps: Sequence[Quantity], inputs: Mapping[str, float | None]) -> None:
        self.steps = steps
        self.inputs = {key: value for key, value in inputs.items() if value is not None}
        self.values = dict(self.inputs)
        for step in steps:
            value = attempt(step.formula, self.values)
            if value is not None and math.isfinite(value) and (value > 0 or not step.positive):
                self.values[step.key] = float(value)

    def __getitem__(self, key: str) -> float:
        return self.values[key]

    def get(self, key: str) -> float | None:
        return self.values.get(key)

    def step(self, key: str) -> Quantity:
        return next(step for step in self.steps if step.key == key)

    def lines(self, keys: Iterable[str] | None = None) -> list[Line]:
        """The lines that have a value: all, or those named, in the order of the calculation."""
        wanted = self.values.keys() if keys is None else self.values.keys() & set(keys)
        return [Line(step, self[step.key], self._operands(step)) for step in self.steps if step.key in wanted]

    def _operands(self, step: Quantity) -> dict[str, Decimal]:
        """Operands rounded as usual, then given more digits, where it matters most, until they yield the result."""
        operands = step.operands
        extra = dict.fromkeys(operands, 0)
        result = step.rounded(self[step.key])

        def error_from(key: str) -> float:
            alone = attempt(step.formula, {**exact, key: float(printed[key])})
            return math.inf if alone is None else abs(alone - self[step.key])

        exact = {key: self[key] for key in operands}
        printed = {key: operand.rounded(exact[key]) for key, operand in operands.items()}
        while improvable := [key for key in operands if extra[key] < _MOST_EXTRA_DIGITS]:
            value = attempt(step.formula, {key: float(number) for key, number in printed.items()})
            if value is not None and step.rounded(value) == result:
                break
            key = max(improvable, key=error_from)
            extra[key] += 1
            printed[key] = trimmed(operands[key].rounded(exact[key], extra[key]))
        return printed

    def uncertainties(self, standard: Standard) -> dict[str, float]:
        """The expanded uncertainty of each line, from the standard uncertainties of the inputs.

        An input that enters twice, like h2, is one variable throughout, so its correlation is kept.
        """
        from uncertainties import std_dev

        values = self._uncertain(standard)
        spreads = {key: COVERAGE * float(std_dev(value)) for key, value in values.items()}
        return {key: spread for key, spread in spreads.items() if math.isfinite(spread)}

    def budget(self, key: str, standard: Standard) -> dict[str, float]:
        """Each input's share of the variance of a line, the largest first."""
        value = self._uncertain(standard).get(key)
        parts = value.error_components() if hasattr(value, "error_components") else {}  # type: ignore[union-attr]
        whole = math.fsum(part**2 for part in parts.values())
        shares = {variable.tag: part**2 / whole for variable, part in parts.items() if part and math.isfinite(whole)}
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    def _uncertain(self, standard: Standard) -> dict[str, Number]:
        from uncertainties import ufloat

        values: dict[str, Number] = dict(self.inputs)
        sources: dict[str, Number] = {}
        for key in (key for key in self.inputs if standard.get(key)):
            given = standard[key]
            for source, effect in (given if isinstance(given, Mapping) else {key: given}).items():
                if source not in sources:
                    sources[source] = ufloat(0, 1, source)
                values[key] += effect * sources[source]
        for step in self.steps:
            if step.key in self.values and (value := attempt(step.formula, values, _UNCERTAIN)) is not None:
                values[step.key] = value
        return values


def reading_uncertainty(resolution: float) -> float:
    """The standard uncertainty of a reading anywhere within half a division (GUM, F.2.2.1)."""
    return resolution / math.sqrt(12)


def slope(function: Callable[..., float], at: list[float], value: float, place: int, at_zero: float = 0.0) -> float:
    """A partial derivative by a small step; from 0, where a root has no slope, by the step `at_zero`."""
    moved = at.copy()
    step = 1e-6 * abs(at[place]) or at_zero or 1e-9
    moved[place] += step
    return (function(*moved) - value) / step


class _Uncertain(Arithmetic):
    def call(self, function: Callable[..., float], arguments: list[Number]) -> Number:
        at: list[Number] = [getattr(argument, "nominal_value", argument) for argument in arguments]
        value = function(*at)
        return value + sum(
            gradient * (argument - at[place])
            for place, argument in enumerate(arguments)
            if hasattr(argument, "nominal_value") and (gradient := slope(function, at, value, place, argument.std_dev))
        )


_UNCERTAIN = _Uncertain()
