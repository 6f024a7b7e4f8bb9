"""The functions of a lab file's formulas."""

import math
from collections.abc import Callable
from typing import NamedTuple

from labreport._language.text import Text, say, say_in
from labreport._model.expressions import NOISE, Call, Expr
from labreport._physics import friction, water

MEAN = "mean"


class LookUp(NamedTuple):
    """A value that a student takes from a table or a chart. It gets a line of its own."""

    symbol: str
    label: Text
    allowance: str  # the rubric's tolerance for it
    times: float = 1


class Function(NamedTuple):
    printed: str
    compute: Callable[..., float]
    takes: tuple[str | None, ...] = ("",)  # the unit of each argument; None for any
    gives: str | float = ""  # a unit, or the power of the argument's
    look_up: LookUp | None = None


def _of_liquid(of_water: Callable[[float], float]) -> Callable[[float], float]:
    def checked(t: float) -> float:
        if not 0 <= t <= 100.001:
            raise ValueError(t)
        return of_water(t)

    return checked


def _clean(logarithm: Callable[[float], float]) -> Callable[[float], float]:
    return lambda x: 0.0 if abs(x - 1) < NOISE else logarithm(x)


def _of_pipe(law: Callable[[float, float], float]) -> Callable[[float, float], float]:
    def checked(reynolds: float, roughness: float) -> float:
        if not (1 <= reynolds < 1e12 and 0 <= roughness < 1):
            raise ValueError(reynolds, roughness)
        return law(reynolds, roughness)

    return checked


_FRICTION = LookUp("λ", say("Friction factor"), "chart")
FUNCTIONS = {
    "sqrt": Function("√", math.sqrt, (None,), 0.5),
    "abs": Function("abs", math.fabs, (None,), 1),
    MEAN: Function(MEAN, float, (None,), 1),
    "ln": Function("ln", _clean(math.log)),
    "lg": Function("lg", _clean(math.log10)),
    **{name: Function(name, getattr(math, name)) for name in ("exp", "sin", "cos", "tan", "asin", "acos", "atan")},
    "water_density": Function(
        "$ρ$", _of_liquid(water.density), ("°C",), "kg/m³", LookUp("ρ", say("Density of water"), "density")
    ),
    "water_viscosity": Function(
        "$μ$",
        _of_liquid(water.dynamic_viscosity),
        ("°C",),
        "Pa·s",
        LookUp("μ", say_in("looked up", "Dynamic viscosity"), "viscosity"),
    ),
    "water_heat_capacity": Function(
        "$c_p$",
        _of_liquid(water.heat_capacity),
        ("°C",),
        "J/(kg·K)",
        LookUp("c_p", say_in("looked up", "Specific heat"), "density", 2),
    ),
    "colebrook": Function("$λ_{Colebrook}$", _of_pipe(friction.colebrook), ("", ""), "", _FRICTION),
    "friction_factor": Function("$λ_{Moody}$", _of_pipe(friction.expected), ("", ""), "", _FRICTION),
}
_NAMES = {function.printed: name for name, function in FUNCTIONS.items()}


def function_name(expr: Expr | None) -> str | None:
    """Where the formula as a whole is one call."""
    return _NAMES.get(str(expr.name)) if isinstance(expr, Call) else None


def look_up_of(expr: Expr | None) -> LookUp | None:
    name = function_name(expr)
    return FUNCTIONS[name].look_up if name else None
