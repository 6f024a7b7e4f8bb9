"""The dimension of a formula, from those of its keys."""

import math
from collections.abc import Mapping

from labreport._language.text import Wording, say
from labreport._model.calculation import attempt
from labreport._model.expressions import Call, Constant, Expr, Fraction, Power, Product, Quantity, Sum, parts
from labreport._model.units import ONE, TEMPERATURE, Dimension, dimension_name, known_unit

from .formula_parser import FormulaError
from .functions import FUNCTIONS, MEAN, function_name

MOST_EXPONENT = 50
Dimensions = Mapping[str, Dimension | None]  # None fits anything, as the factor of a fitted power law does


def named(dimension: Dimension) -> Wording:
    return dimension_name(dimension) or say("a pure number")


def combined(first: Dimension | None, second: Dimension | None, power: float) -> Dimension | None:
    """That of first·second^power. Thirds are rounded so that they still add up."""
    if first is None or second is None:
        return None
    exact = (a + b * power for a, b in zip(first, second, strict=True))
    return tuple(float(round(one)) if abs(one - round(one)) < 2e-3 else round(one, 6) for one in exact)


def dimension_of(expr: Expr, known: Dimensions) -> Dimension | None:
    match expr:
        case Quantity():
            return known.get(expr.key)
        case Sum():
            return _of_sum(expr, known)
        case Product() | Fraction():
            left, right = dimension_of(expr.left, known), dimension_of(expr.right, known)
            return combined(left, right, 1 if isinstance(expr, Product) else -1)
        case Power():
            return _of_power(expr, known)
        case Call():
            return _of_call(expr, known)
    return ONE.dimension


def _of_sum(expr: Sum, known: Dimensions) -> Dimension | None:
    terms = [(term, dimension_of(term, known)) for _, term in expr.terms]
    if any(dimension == TEMPERATURE for _, dimension in terms):  # as in t + 273.15
        terms = [(term, dimension) for term, dimension in terms if not isinstance(term, Constant)]
    found = list(dict.fromkeys(dimension for _, dimension in terms if dimension is not None))
    if len(found) > 1:
        raise FormulaError(
            say(
                "terms of different dimensions are added: {first} and {second}.",
                first=named(found[0]),
                second=named(found[1]),
            )
        )
    return found[0] if found else None


def _of_power(expr: Power, known: Dimensions) -> Dimension | None:
    base = dimension_of(expr.left, known)
    if dimension_of(expr.right, known) not in (None, ONE.dimension):
        raise FormulaError(say("an exponent must be a pure number."))
    if any(expr.right.quantities()):
        return base if base == ONE.dimension else None
    exponent = attempt(expr.right, {})
    if exponent is None or not abs(exponent) <= MOST_EXPONENT:
        raise FormulaError(say("an exponent must be between −{most} and {most}.", most=MOST_EXPONENT))
    return combined(ONE.dimension, base, exponent)


def _of_call(expr: Call, known: Dimensions) -> Dimension | None:
    name = function_name(expr) or ""
    function, found = FUNCTIONS[name], [dimension_of(argument, known) for argument in expr.children()]
    for argument, dimension, unit in zip(expr.children(), found, function.takes, strict=True):
        if unit is None or dimension is None or isinstance(argument, Constant):
            continue
        if dimension != (wanted := known_unit(unit).dimension):
            raise FormulaError(
                say(
                    "{name} takes {wanted}, but is given {found}.",
                    name=name,
                    wanted=named(wanted),
                    found=named(dimension),
                )
            )
    if isinstance(function.gives, str):
        return known_unit(function.gives).dimension
    return combined(ONE.dimension, found[0], function.gives)


def is_a_temperature(expr: Expr, temperatures: set[str]) -> bool:
    """Rather than a difference of two: whether it moves with the zero of the scale, as a mean of temperatures does."""

    def weight(part: Expr) -> float:
        match part:
            case Quantity():
                return float(part.key in temperatures)
            case Sum():
                return sum(sign * (1 if isinstance(term, Constant) else weight(term)) for sign, term in part.terms)
            case Fraction(right=Constant(value=divisor)) if divisor:
                return weight(part.left) / divisor
            case Product(left=Constant(value=factor), right=other) | Product(left=other, right=Constant(value=factor)):
                return factor * weight(other)
            case Call() if function_name(part) == MEAN:
                return weight(part.argument)
        return 0.0

    return math.isclose(weight(expr), 1)


def used_as_factors(expr: Expr, keys: set[str]) -> list[str]:
    """Those of the keys that are multiplied, divided or raised otherwise than by a plain number."""
    found = []
    for part in parts(expr):
        operands = list(part.children())
        is_scaled = isinstance(part, Product | Fraction) and isinstance(part.right, Constant)
        is_scaled = is_scaled or (isinstance(part, Product) and isinstance(part.left, Constant))
        if (isinstance(part, Product | Fraction | Power) and not is_scaled) or function_name(part) == "sqrt":
            found += [
                one.key for operand in operands if is_a_temperature(operand, keys) for one in operand.quantities()
            ]
    return [key for key in dict.fromkeys(found) if key in keys]
