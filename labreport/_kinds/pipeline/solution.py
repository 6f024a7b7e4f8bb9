"""The unknown's value, or the reason why there is none."""

from labreport._language.text import Text, joined, say
from labreport._reading.readings import Readings

from .balance import work
from .problem import Problem
from .solver import Search, search


def solve(readings: Readings, problem: Problem, cell: str | None) -> float:
    """Where there is no solution, the sheet is refused with the reason."""
    found = search(problem)
    if found.roots and problem.unknown == "q" and any(element.curve for element in problem.elements):
        return found.roots[-1]  # a crossing on the rising part of a pump's curve is unstable
    if not found.roots:
        reason = _gap(problem, found) if found.jumps else _no_solution(problem, found)
        readings.refuse("no-solution", cell, reason)
        readings.stop_if_refused()
    if len(found.roots) > 1:
        readings.warn(
            "several-solutions",
            cell,
            say(
                "The problem has several solutions ({roots}); the smallest is worked.",
                roots=joined((_amount(problem, root) for root in found.roots), "; "),
            ),
        )
    return found.roots[0]


def _amount(problem: Problem, value: float) -> Text:
    if problem.unknown == "q":
        return say("{q} m³/h", q=value * 3600)
    return say("{d} mm", d=value * 1000)


def _no_solution(problem: Problem, found: Search) -> Text:
    if problem.unknown == "head":
        pattern = say(
            "There is no solution: the ends alone give {p} Pa, more than this flow needs, so no pump is needed."
        )
    elif problem.unknown == "q" and any(element.curve for element in problem.elements):
        pattern = say(
            "There is no operating point: the pump's curve does not meet the line's. Check their units and the heights."
        )
    elif found.too_little_head and problem.unknown not in ("q", "d"):
        pattern = say("There is no solution: even with 0 here, this flow needs more than the available {p} Pa.")
    elif problem.unknown == "k":
        pattern = say(
            "There is no solution: no roughness uses up the available {p} Pa. In laminar flow it plays no part."
        )
    elif found.too_little_head and (problem.unknown == "q" or problem.driving_pressure <= 0):
        pattern = say(
            "There is no solution: the difference of pressure and height between the ends ({p} Pa) "
            "cannot drive the flow "
            "towards the outlet. Raise the inlet overpressure or height."
        )
    elif found.too_little_head:
        pattern = say("There is no solution: with no possible diameter are the available {p} Pa enough for this flow.")
    else:
        pattern = say(
            "There is no solution: at no possible value does the line use up the available {p} Pa. "
            "Is an element missing?"
        )
    return pattern.filled(p=float(problem.driving_pressure))


def _gap(problem: Problem, found: Search) -> Text:
    """Between two laws of friction. Each side's λ, held fixed, gives a bound."""
    sides = [work(problem.with_value(value)) for value in found.jumps[0]]
    limit = found.jumps[0][0]
    bounds = []
    for side in sides:
        held = {placed.number: side.calculation[placed.key("f")] for placed in side.chain.placed if placed.law}
        bounds.append(min(search(problem, held).roots or [limit], key=lambda root: abs(root - limit)))
    jumped = next(
        (a for a, b in zip(*(side.chain.placed for side in sides), strict=True) if a.law != b.law),
        sides[0].chain.placed[0],
    )
    return say(
        "There is no exact solution: at Re = {re} ({limit}) the friction formula changes, "
        "and the pressure needed jumps from {low} Pa "
        "to {high} Pa; the available {p} Pa falls between the two. With the λ of either side, the unknown lies between "
        "{least} and {most}. For a single answer, type λ on the pipe's row.",
        re=round(sides[0].calculation[jumped.stretch.reynolds.key]),
        limit=_amount(problem, limit),
        low=min(side.demand for side in sides),
        high=max(side.demand for side in sides),
        p=float(problem.driving_pressure),
        least=_amount(problem, min(bounds)),
        most=_amount(problem, max(bounds)),
    )
