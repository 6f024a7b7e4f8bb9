"""The formulas for ordinary pipes that the measurement is compared with, the wave height being the roughness."""

from collections.abc import Mapping

from labreport._kinds._shared.friction_lines import friction_formula
from labreport._kinds._shared.reynolds import REYNOLDS as RE
from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._model.expressions import Quantity, lg, sqrt

from .correlations import HEIGHT, D

_UNIFORMITY = Quantity("U_s", "U_s", exact=True)
_PASSES = 25  # in turbulent flow each gains about a digit


def _root(key: str) -> Quantity:
    return Quantity(f"{key}.solved", "λ")


_MOODY_TERMS = (1.547 / (RE * sqrt(_root("moody")))) ** (0.9445 * _UNIFORMITY) + (HEIGHT / (3.7 * D)) ** _UNIFORMITY
PLAIN_PIPES = (
    Quantity(
        "colebrook",
        "λ",
        "",
        say("Colebrook ($k = ε$)"),
        friction_formula("colebrook", RE, _root("colebrook"), HEIGHT, D),
    ),
    Quantity("smooth", "λ", "", say("Prandtl–Kármán (smooth)"), (2 * lg(RE * sqrt(_root("smooth"))) - 0.8) ** -2),
    Quantity("rough", "λ", "", say("Nikuradse (fully rough)"), (2 * lg(D / HEIGHT) + 1.14) ** -2),
    Quantity("moody", "λ", "", say("modified Moody"), (2 / _UNIFORMITY * lg(_MOODY_TERMS)) ** -2),
)


def plain_pipe(inputs: Mapping[str, float]) -> Calculation:
    """For turbulent flow. Each implicit formula is iterated, and its root stands on its right side."""
    roots = {_root(step.key).key: 0.04 for step in PLAIN_PIPES}
    for _ in range(_PASSES):
        calculation = Calculation(PLAIN_PIPES, {**inputs, **roots})
        roots = {_root(step.key).key: calculation.get(step.key) or 0.04 for step in PLAIN_PIPES}
    return calculation
