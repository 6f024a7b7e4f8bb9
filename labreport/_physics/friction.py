"""Darcy friction factors. `roughness` is always relative: k/d."""

import math
from typing import Literal

LAMINAR_BELOW = 2300
TURBULENT_FROM = 4000
BLASIUS_UP_TO = 2e5

Regime = Literal["laminar", "transitional", "turbulent"]
Law = Literal["laminar", "blasius", "colebrook"]


def regime(reynolds: float) -> Regime:
    if reynolds < LAMINAR_BELOW:
        return "laminar"
    return "transitional" if reynolds < TURBULENT_FROM else "turbulent"


def laminar(reynolds: float) -> float:
    """64/Re, for a round pipe."""
    return 64 / reynolds


def blasius(reynolds: float) -> float:
    """0.316/Re^0.25, for a smooth pipe at 4000 < Re < 2·10⁵."""
    return float(0.316 / reynolds**0.25)


def colebrook(reynolds: float, roughness: float = 0.0) -> float:
    """The root of 1/√λ = −2 lg(2.51/(Re√λ) + k/(3.7 d)), for turbulent flow."""
    from fluids.friction import Clamond

    return float(Clamond(reynolds, roughness))


def expected(reynolds: float, roughness: float = 0.0) -> float:
    """What the Moody chart shows: 64/Re in laminar flow, Colebrook otherwise."""
    return laminar(reynolds) if reynolds < LAMINAR_BELOW else colebrook(reynolds, roughness)


def course_law(reynolds: float, roughness: float) -> Law:
    """The course's rule for choosing a formula. It jumps at both limits."""
    if reynolds < LAMINAR_BELOW:
        return "laminar"
    return "blasius" if roughness == 0 and reynolds <= BLASIUS_UP_TO else "colebrook"


def chart_law(reynolds: float, roughness: float) -> Law:
    """The Moody chart's, which has no Blasius."""
    return "laminar" if reynolds < LAMINAR_BELOW else "colebrook"


def by_law(law: Law, reynolds: float, roughness: float, laminar_constant: float = 64) -> float:
    if law == "colebrook":
        return colebrook(reynolds, roughness)
    return laminar_constant / reynolds if law == "laminar" else blasius(reynolds)


def annulus_constant(ratio: float) -> float:
    """λ·Re of laminar flow in an annulus whose diameters are in `ratio` < 1: from 64 (no core) to 96 (a slit)."""
    if ratio > 0.999:  # the formula cancels to noise here
        return 96.0
    return 64 * (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / math.log(ratio))


def rectangle_constant(ratio: float) -> float:
    """λ·Re of laminar flow in a rectangle whose sides are in `ratio` ≤ 1: from 96 (a slit) to 56.9 (a square)."""
    series = math.fsum(math.tanh(n * math.pi / (2 * ratio)) / n**5 for n in range(1, 200, 2))
    return 96 / ((1 + ratio) ** 2 * (1 - 192 * ratio / math.pi**5 * series))


def bend_shape_loss(radius_ratio: float, angle: float, friction_factor: float) -> float:
    """ζ of a smooth bend of R/d and `angle` degrees (Rennels and Hudson), without the friction of its arc."""
    from fluids.fittings import bend_rounded

    whole = bend_rounded(Di=1.0, rc=radius_ratio, angle=angle, fd=friction_factor, method="Rennels")
    return float(whole) - friction_factor * math.radians(angle) * radius_ratio
