"""How far a result can move when every line before it is rounded.

Each rounding is an error of its own, carried linearly. Plain interval arithmetic would forget that the v in f
and the v in ζ are one number, and would accept several times too much.
"""

import itertools
import math
from collections.abc import Callable

from labreport._model.calculation import slopes
from labreport._model.expressions import Arithmetic, Number, Quantity

DIGITS = 3
_WHOLE = 0.5
_NOTED_WHOLE_AT_MOST = 0.03  # nobody rounds a dynamic pressure of 2 Pa to whole pascals
_SOURCES = itertools.count()


class Rough:
    """A value, and the largest effect on it of each source of error."""

    __slots__ = ("errors", "value")

    def __init__(self, value: float, errors: dict[int, float] | None = None) -> None:
        self.value, self.errors = value, errors or {}

    @property
    def radius(self) -> float:
        """The worst case, with a margin for the terms of second order."""
        linear = sum(map(abs, self.errors.values()))
        return linear * (1 + min(linear / abs(self.value), 0.25)) if self.value else linear

    def blurred(self, by: float) -> "Rough":
        return Rough(self.value, {**self.errors, next(_SOURCES): by}) if by else self

    def __add__(self, other: Number) -> "Rough":
        return _combined(self.value + _value(other), self, 1, other, 1)

    def __sub__(self, other: Number) -> "Rough":
        return _combined(self.value - _value(other), self, 1, other, -1)

    def __rsub__(self, other: float) -> "Rough":
        return _combined(other - self.value, self, -1, other, 1)

    def __mul__(self, other: Number) -> "Rough":
        factor = _value(other)
        return _combined(self.value * factor, self, factor, other, self.value)

    def __truediv__(self, other: Number) -> "Rough":
        divisor = _value(other)
        return _combined(self.value / divisor, self, 1 / divisor, other, -self.value / divisor / divisor)

    def __rtruediv__(self, other: float) -> "Rough":
        return _combined(other / self.value, self, -other / self.value / self.value, other, 0)

    __radd__, __rmul__ = __add__, __mul__


def rough(number: Number) -> Rough:
    return number if isinstance(number, Rough) else Rough(number)


def between(low: float, high: float) -> Rough:
    return Rough((low + high) / 2).blurred((high - low) / 2)


def _value(number: Number) -> float:
    return number.value if isinstance(number, Rough) else float(number)


def _combined(value: float, first: Rough, first_slope: float, second: Number, second_slope: float) -> Rough:
    errors = {source: first_slope * error for source, error in first.errors.items()}
    if isinstance(second, Rough):
        for source, error in second.errors.items():
            errors[source] = errors.get(source, 0) + second_slope * error
    return Rough(value, errors)


def half_unit(size: float, digits: int = DIGITS) -> float:
    """The most that rounding to significant digits changes a number of this size."""
    return float(0.5 * 10.0 ** (math.floor(math.log10(abs(size))) + 1 - digits)) if 0 < abs(size) < math.inf else 0.0


def rounding_error(step: Quantity, number: Rough, may_be_whole: bool = True) -> float:
    """Of one line, rounded in SI or in the table's unit, and to a whole number too where the handout orders it."""
    if step.exact:
        return abs(number.value - float(f"{number.value:.{DIGITS}g}"))
    size = abs(number.value)
    size += min(sum(map(abs, number.errors.values())), 0.05 * size)  # 0.999 may have become 1.00
    error = half_unit(size)
    if step.shown:
        scale = step.shown_scale
        error = max(error, half_unit(size * scale) / scale)
    return error + _WHOLE * (step.whole and may_be_whole)


class Rounding(Arithmetic):
    def __init__(self, truncates: bool = False, may_shorten_pi: bool = False) -> None:
        self.truncates, self._may_shorten_pi = truncates, may_shorten_pi

    def written(self, number: Rough, error: float) -> Rough:
        """`error` is that of rounding. Cutting digits off errs twice as far, but only towards zero."""
        return (number - math.copysign(error, number.value) if self.truncates else number).blurred(error)

    def constant(self, value: float) -> Number:
        return between(3.14, math.pi) if self._may_shorten_pi and value == math.pi else value

    def call(self, function: Callable[..., float], arguments: list[Number]) -> Number:
        at = [_value(argument) for argument in arguments]
        result = Rough(function(*at))
        varying = [isinstance(argument, Rough) and bool(argument.errors) for argument in arguments]
        for argument, slope in zip(arguments, slopes(function, at, varying), strict=True):
            result = _combined(result.value, result, 1, argument, slope) if slope else result
        return result

    def noted(self, value: Number, whole: bool) -> Number:
        number = rough(value)
        to_whole = min(_WHOLE, _NOTED_WHOLE_AT_MOST * abs(number.value)) if whole else 0
        return self.written(number, max(half_unit(1.02 * number.value), to_whole))
