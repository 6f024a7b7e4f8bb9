"""The flow or the diameter as the course writes it: from the available pressure and the line's whole resistance."""

from dataclasses import replace

from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._model.expressions import PI, Constant, Expr, Quantity, Sum, sqrt

from .balance import P_IN, P_OUT, Z_IN, Z_OUT, G, Problem, State
from .line import RHO, Placed, Q, Stretch, element_quantity

DIAMETER = Quantity("d", "d", "m", say("Diameter"), shown="mm")
RESISTANCE = Quantity("resistance", "ζ_Σ", "", say("Overall loss coefficient"))
_DRIVE = Quantity("drive", say("Δp_av"), "Pa", say("The available pressure"), P_IN - P_OUT + RHO * G * (Z_IN - Z_OUT))


def closing(problem: Problem, state: State, number: int) -> Calculation:
    """Every term is referred to the velocity in element `number`."""
    stretch = state.chain.placed[number - 1].stretch
    velocity = replace(stretch.velocity, key="speed", formula=sqrt(2 * _DRIVE / (RHO * RESISTANCE)))
    steps = [_DRIVE, RESISTANCE.defined_as(_resistance(problem, state.chain.placed, stretch)), velocity]
    values = state.calculation.values
    if problem.unknown == "q":
        steps.append(Q.defined_as(velocity * stretch.area))
    elif problem.flow[0] == "q":
        core, square = Quantity(f"{stretch.number}.d_core", "d_i", exact=True), 4 * Q / (PI * velocity)
        steps.append(DIAMETER.defined_as(sqrt(square + core**2 if core.key in values else square)))
    return Calculation(steps, values)


def _resistance(problem: Problem, line: list[Placed], reference: Stretch) -> Expr:
    def ratio(stretch: Stretch, power: int = 2) -> Expr:
        if stretch is reference:
            return Constant(1)
        return (reference.area / stretch.area) ** power if power > 1 else reference.area / stretch.area

    terms: list[tuple[int, Expr]] = []
    for placed, before in zip(line, [line[0], *line], strict=False):
        element, here = placed.element, placed.stretch
        if element.type == "expansion":
            terms.append((1, (ratio(before.stretch, 1) - ratio(here, 1)) ** 2))
        elif element.type == "diffuser":
            terms.append((1, (1 - element_quantity(placed.number, "eta", "η")) * (ratio(before.stretch) - ratio(here))))
        elif placed.coefficient and element.zeta != 0:
            terms.append((1, placed.coefficient if here is reference else placed.coefficient * ratio(here)))
    # A jet's dynamic pressure and the exit loss into a tank are the same term.
    terms.append((1, ratio(line[-1].stretch)))
    if not problem.from_tank:
        terms.append((-1, ratio(line[0].stretch)))
    return Sum(tuple(terms))
