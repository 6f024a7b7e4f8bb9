"""How far a result can move when every line before it is rounded.

Each rounding is an error of its own, carried linearly. Plain interval arithmetic would forget that the v in f
and the v in ζ are one number, and would accept several times too much.
"""

import itertools
import math
from collections.abc import Callable, Mapping

from labreport._model.calculation import slope
from labreport._model.expressions import Arithmetic, Number, Quantity

Errors = Mapping[int, float]  # by source

DIGITS = 3
_EXACT: Errors = {}
_WHOLE = 0.5
_NOTED_WHOLE_AT_MOST = 0.03  # nobody rounds a dynamic pressure of 2 Pa to whole pascals
_SOURCES = itertools.count()


class Rough:
    """A value, and the largest effect on it of each source of error. Never changed, so `errors` may be shared."""

    __slots__ = ("errors", "value")

    def __init__(self, value: float, errors: Errors = _EXACT) -> None:
        self.value, self.errors = value, errors

    @property
    def radius(self) -> float:
        """The worst case, with a margin for the terms of second order."""
        linear = sum(map(abs, self.errors.values()))
        return linear * (1 + min(linear / abs(self.value), 0.25)) if self.value else linear

    def blurred(self, by: float) -> "Rough":
        return Rough(self.value, {**self.errors, next(_SOURCES): by}) if by else self

    def __add__(self, other: Number) -> "Rough":
        if isinstance(other, Rough):
            return Rough(self.value + other.value, _plus(self.errors, 1, other.errors))
        return Rough(self.value + other, self.errors)

    def __sub__(self, other: Number) -> "Rough":
        if isinstance(other, Rough):
            return Rough(self.value - other.value, _plus(self.errors, -1, other.errors))
        return Rough(self.value - other, self.errors)

    def __rsub__(self, other: float) -> "Rough":
        return Rough(other - self.value, _times(-1, self.errors))

    def __mul__(self, other: Number) -> "Rough":
        if isinstance(other, Rough):
            return Rough(self.value * other.value, _plus(_times(other.value, self.errors), self.value, other.errors))
        return Rough(self.value * other, _times(other, self.errors))

    def __truediv__(self, other: Number) -> "Rough":
        if isinstance(other, Rough):
            ratio = self.value / other.value
            return Rough(ratio, _plus(_times(1 / other.value, self.errors), -ratio / other.value, other.errors))
        return Rough(self.value / other, _times(1 / other, self.errors))

    def __rtruediv__(self, other: float) -> "Rough":
        return Rough(other / self.value, _times(-other / self.value / self.value, self.errors))

    __radd__, __rmul__ = __add__, __mul__


def rough(number: Number) -> Rough:
    return number if isinstance(number, Rough) else Rough(number)


def between(low: float, high: float) -> Rough:
    return Rough((low + high) / 2).blurred((high - low) / 2)


def _times(factor: float, errors: Errors) -> Errors:
    return {source: factor * error for source, error in errors.items()}


def _plus(first: Errors, factor: float, second: Errors) -> Errors:
    errors = dict(first)
    for source, error in second.items():
        errors[source] = errors.get(source, 0) + factor * error
    return errors


def half_unit(size: float, digits: int = DIGITS) -> float:
    """The most that rounding to significant digits changes a number of this size."""
    size = abs(size)
    return 0.5 * 10.0 ** (math.floor(math.log10(size)) + 1 - digits) if 0 < size < math.inf else 0.0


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
        if not error:
            return number
        value = number.value - math.copysign(error, number.value) if self.truncates else number.value
        return Rough(value, {**number.errors, next(_SOURCES): error})

    def constant(self, value: float) -> Number:
        return between(3.14, math.pi) if self._may_shorten_pi and value == math.pi else value

    def call(self, function: Callable[..., float], arguments: list[Number]) -> Number:
        if Rough not in map(type, arguments):
            return function(*arguments)
        at = [one.value if isinstance(one, Rough) else one for one in arguments]
        value, errors = function(*at), _EXACT
        for place, argument in enumerate(arguments):
            if isinstance(argument, Rough) and argument.errors:
                errors = _plus(errors, slope(function, at, value, place), argument.errors)
        return Rough(value, errors)

    def noted(self, value: Number, whole: bool) -> Number:
        number = rough(value)
        to_whole = min(_WHOLE, _NOTED_WHOLE_AT_MOST * abs(number.value)) if whole else 0
        return self.written(number, max(half_unit(1.02 * number.value), to_whole))
