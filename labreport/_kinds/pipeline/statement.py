"""The sheet as a problem with one unknown."""

from typing import NamedTuple

from labreport._language.text import joined, say
from labreport._model.entry import Entry
from labreport._reading.readings import Readings

from .elements import read_elements
from .fluid import GAS_BELOW, read_fluid
from .form import ELEMENTS
from .line import Element
from .manometer import pressure_from_deflection
from .problem import ELEMENT_UNKNOWNS, END_UNKNOWNS, Problem
from .sizes import settle_sizes

MOST_ELEMENTS = 200


class Asked(NamedTuple):
    key: str
    entry: Entry
    place: int = 0  # the index of its element, if it is an element's


def asked_entries(readings: Readings) -> list[Asked]:
    """The deflection is an unknown of its own only where it stands for the inlet's pressure."""
    asked = [Asked(key, readings.entry(key)) for key in (*END_UNKNOWNS, "q", "v")]
    records = list(enumerate(readings.records(ELEMENTS.key)))
    asked += [Asked(key, record.entry(key), place) for place, record in records for key in ("d", *ELEMENT_UNKNOWNS)]
    asked = [one for one in asked if one.entry.asked]
    return asked or [
        Asked("manometer", entry)
        for entry in [readings.entry("manometer")]
        if entry.asked and not readings.given("p_inlet")
    ]


def read_problem(readings: Readings) -> Problem:
    if len(readings.records(ELEMENTS.key)) > MOST_ELEMENTS:
        readings.refuse("too-large", None, say("At most {n} elements can be given.", n=MOST_ELEMENTS))
        readings.stop_if_refused()
    elements, asked = read_elements(readings), asked_entries(readings)
    inlet, asked_size = settle_sizes(readings, elements) if elements and not readings.problems else (None, None)
    _check_one_unknown(readings, asked)
    unknown = {"v": "q", "manometer": "p_inlet"}.get(asked[0].key, asked[0].key) if asked else None
    rho, nu = read_fluid(readings, any(one.has_friction and one.given_friction is None for one in elements))
    from_tank, into_tank = _kinds_of_ends(readings, elements, inlet is not None, are_needed=bool(asked))
    ends = {"g": readings.number_or("g", 9.81)}
    if unknown:
        ends |= _ends(readings, unknown, rho, ends["g"], None if into_tank or not elements else elements[-1].end_height)
    flow = _flow(readings)
    readings.stop_if_refused()
    if from_tank and unknown and elements[0].type != "entrance":
        readings.assume(say("The tank's surface is at rest, and the entry has no loss beyond the listed elements."))
    if into_tank and elements[-1].type == "fitting" and elements[-1].zeta == 1 and unknown != "zeta":
        message = say("The exit loss (ζ = 1) is added after this fitting. If this row is that loss, name it “exit”.")
        readings.warn("exit-twice", elements[-1].cell, message)
    if rho < GAS_BELOW and ends.get("z_inlet") != ends.get("z_outlet"):
        readings.assume(say("Both overpressures are measured from the same p0: the outside air's weight is neglected."))
    places = tuple(one.place for one in asked) if unknown in ELEMENT_UNKNOWNS else ()
    if unknown == "k":
        places = _sharing_roughness(readings, elements, places)
    elif unknown == "d":
        places = (asked_size or 0,)
    return Problem(tuple(elements), rho, nu, ends, from_tank, into_tank, unknown, flow, places, inlet)


def _sharing_roughness(readings: Readings, elements: list[Element], places: tuple[int, ...]) -> tuple[int, ...]:
    """With the fittings that count as more of such a pipe."""
    shared, is_after_one = [], False
    for place, (element, record) in enumerate(zip(elements, readings.records(ELEMENTS.key), strict=True)):
        is_after_one = place in places if element.type == "pipe" else is_after_one
        has_own = any(record.entry(key).filled for key in ("k", "wall", "f"))
        if place in places or (is_after_one and element.has_friction and not has_own):
            shared.append(place)
    return tuple(shared)


def _check_one_unknown(readings: Readings, asked: list[Asked]) -> None:
    has_ends = any(readings.given(key) for key in ("p_inlet", "z_inlet", "z_outlet", "manometer"))
    if not asked and (has_ends or readings.number("p_outlet")):
        message = say(
            "There is nothing to solve for. Type ? in place of a pressure, a height, the flow or one of an element's "
            "values; for the losses alone, leave the pressures and heights empty."
        )
        readings.refuse("no-unknown", None, message)
    elif len(asked) > 1 and any(one.key != "k" for one in asked):
        readings.refuse(
            "several-unknowns",
            asked[1].entry.cell,
            say(
                "One equation gives one unknown, but there are several ? here ({cells}). Give all but one a value; "
                "leave a diameter empty if it is the same as the one before.",
                cells=joined(one.entry.cell or say("given separately") for one in asked),
            ),
        )
    elif len(asked) > 1:
        readings.assume(say("The pipes whose roughness is asked for have the same one."))


def _kinds_of_ends(
    readings: Readings, elements: list[Element], has_inlet_size: bool, are_needed: bool
) -> tuple[bool, bool]:
    """Whether each is a tank. A first row "entrance" and a last row "exit" say so too."""
    begins_in_tank, ends_in_tank = (
        bool(elements) and elements[place].type == name for place, name in ((0, "entrance"), (-1, "exit"))
    )
    inlet = readings.text("inlet") or ("tank" if begins_in_tank else "pipe" if has_inlet_size else "")
    outlet = "tank" if ends_in_tank else readings.text("outlet")
    if ends_in_tank and readings.text("outlet") not in ("", "tank"):
        readings.assume(say("The last element is an exit, so the outlet's dynamic pressure counts once, as its loss."))
    for key, kind in (("inlet", inlet), ("outlet", outlet)):
        if are_needed and not kind and not readings.given(key):
            described = readings.form.fields[key]
            options = joined((choice.label for choice in described.choices), " / ")
            message = say("{name}: missing. Type: {options}.", name=described.name, options=options)
            readings.refuse("missing-value", readings.entry(key).cell, message)
    return inlet == "tank", outlet == "tank"


def _ends(readings: Readings, unknown: str, rho: float, g: float, last_height: float | None) -> dict[str, float]:
    """`last_height` is that of the last element's end, where that is the outlet."""
    ends = {}
    if (pressure := pressure_from_deflection(readings, rho, g)) is not None:
        ends["p_inlet"] = pressure
    if last_height is not None and not readings.given("z_outlet"):
        ends["z_outlet"] = last_height
    elif last_height is not None and readings.number("z_outlet") != last_height:
        message = say(
            "The last element ends at the outlet, but their heights differ. Correct one, or leave this one empty."
        )
        readings.refuse("two-values", readings.records(ELEMENTS.key)[-1].cell("z_end"), message)
    for key in (key for key in END_UNKNOWNS if key != unknown and key not in ends):
        ends[key] = readings.number_or(key, 0)
        # A label that was not understood may well be this one.
        if key not in readings.fields and key != "p_outlet" and any(one.shape == "value" for one in readings.ignored):
            name = readings.form.fields[key].name
            readings.warn("missing-value", None, say("{name}: the sheet has no such label, so it is 0.", name=name))
    return ends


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
