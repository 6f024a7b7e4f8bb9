"""The sheet as a problem with one unknown, and its solution or the reason why it has none."""

from labreport._kinds._shared.common_fields import liquid_temperature, viscosity_source
from labreport._language.text import Text, joined, say
from labreport._model.entry import Entry
from labreport._physics import water
from labreport._reading.readings import Readings

from .balance import Problem, Search, search, work
from .elements import read_elements
from .form import ELEMENTS

MOST_ELEMENTS = 200


def asked_entries(readings: Readings) -> list[tuple[str, int, Entry]]:
    """The key of each `?`, the index of its element if it is a diameter, and its cell."""
    asked = [(key, 0, readings.entry(key)) for key in ("p_inlet", "z_inlet", "q", "v")]
    asked += [("d", place, record.entry("d")) for place, record in enumerate(readings.records(ELEMENTS.key))]
    return [item for item in asked if item[2].asked]


def read_problem(readings: Readings) -> Problem:
    if len(readings.records(ELEMENTS.key)) > MOST_ELEMENTS:
        readings.refuse("too-large", None, say("At most {n} elements can be given.", n=MOST_ELEMENTS))
        readings.stop_if_refused()
    elements, asked = read_elements(readings), asked_entries(readings)
    _check_one_unknown(readings, [entry for _, _, entry in asked])
    rho, nu = _fluid(readings)
    for key in ("inlet", "outlet"):
        if not readings.given(key):
            described = readings.form.fields[key]
            options = joined((choice.label for choice in described.choices), " / ")
            readings.refuse(
                "missing-value",
                readings.entry(key).cell,
                say("{name}: missing. Type: {options}.", name=described.name, options=options),
            )
    ends = {"g": readings.number_or("g", 9.81), "p_outlet": readings.number_or("p_outlet", 0)}
    ends |= {
        key: readings.number_or(key, 0) for key in ("p_inlet", "z_inlet", "z_outlet") if not readings.entry(key).asked
    }
    for key in (key for key in ("p_inlet", "z_inlet", "z_outlet") if key not in readings.fields):
        name = readings.form.fields[key].name
        readings.warn("missing-value", None, say("{name}: the sheet has no such label, so it is 0.", name=name))
    flow = _flow(readings)
    readings.stop_if_refused()
    unknown, place, _ = asked[0]
    from_tank, into_tank = readings.text("inlet") == "tank", readings.text("outlet") == "tank"
    if from_tank:
        readings.assume(say("The tank's surface is at rest, and the entry has no loss beyond the listed elements."))
    return Problem(
        tuple(elements), rho, nu, ends, from_tank, into_tank, "q" if unknown == "v" else unknown, flow, place
    )


def _check_one_unknown(readings: Readings, asked: list[Entry]) -> None:
    if not asked:
        readings.refuse(
            "no-unknown",
            None,
            say(
                "There is nothing to solve for. Type ? in place of the inlet overpressure, the inlet height, "
                "the flow or a diameter."
            ),
        )
    elif len(asked) > 1:
        readings.refuse(
            "several-unknowns",
            asked[1].cell,
            say(
                "One equation gives one unknown, but there are several ? here ({cells}). Give all but one a value; "
                "leave a "
                "diameter empty if it is the same as the one before.",
                cells=", ".join(entry.cell or "--set" for entry in asked),
            ),
        )


def _fluid(readings: Readings) -> tuple[float, float]:
    has_viscosity = readings.given("nu") or readings.given("mu")
    is_water = readings.given("t") and not (has_viscosity and readings.given("rho"))
    t = liquid_temperature(readings) if is_water else float("nan")
    is_liquid = 0 <= t <= 100
    if is_liquid:
        readings.assume(say("The fluid is water at {t} °C; properties not given are those of IAPWS.", t=t))
    if readings.given("rho") or not is_water:
        rho = readings.need("rho")
    else:
        rho = water.density(t) if is_liquid else 1.0  # the temperature is refused already
    if source := viscosity_source(readings, rho):
        return rho, readings.need(source) / (rho if source == "mu" else 1)
    if is_liquid and abs(rho / water.density(t) - 1) > 0.06:
        readings.refuse(
            "missing-value",
            readings.entry("nu").cell or readings.entry("rho").cell,
            say("This is not the density of water, so the viscosity must be given too."),
        )
    if is_liquid:
        return rho, water.dynamic_viscosity(t) / rho
    return rho, 1.0 if is_water else readings.need("nu")


def _flow(readings: Readings) -> tuple[str, float]:
    keys = [key for key in ("q", "v", "v_outlet") if readings.given(key)]
    keys = [key for key in keys if key in readings.overridden] or keys or ["q"]
    if len(keys) > 1:
        readings.refuse(
            "two-values",
            readings.entry(keys[1]).cell,
            say("Give only one of the flow and the two velocities; the others follow from it."),
        )
    return keys[0], readings.need(keys[0])


def solve(readings: Readings, problem: Problem) -> float:
    """The flow or the diameter. Where there is none, the sheet is refused with the reason."""
    found, cell = search(problem), asked_entries(readings)[0][2].cell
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
    if found.too_little_head and (problem.unknown == "q" or problem.driving_pressure <= 0):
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
