"""The cross-sections along the line."""

from dataclasses import replace

from labreport._language.text import say
from labreport._reading.readings import Readings
from labreport._reading.records import Record

from .form import ELEMENTS
from .line import Element, Section, geometry_fault

STAND_IN = {
    "d": 1.0,
    "L": 1.0,
    "k": 1e-9,
    "zeta": 1.0,
    "le": 1.0,
    "head": 1.0,
}  # for a ?, until the solver tries others
TRANSITIONS = ("expansion", "contraction", "diffuser", "nozzle")
_SHAPES = {("d",): "round", ("area",): "area", ("a", "b"): "rectangle", ("d", "d_core"): "annulus"}
_UNCLEAR = say(
    "The element's size is missing or unclear. Give d (round), a and b (rectangle), d and d_i (annulus), or A."
)


def read_section(readings: Readings, record: Record, kind: str) -> Section | None:
    keys = tuple(key for key in ("d", "d_core", "a", "b", "area") if record.entry(key).filled)
    if keys in _SHAPES:
        return Section(_SHAPES[keys], tuple((key, record.value(key) or STAND_IN["d"]) for key in keys))
    if keys or kind in TRANSITIONS:
        readings.refuse("unclear-size", record.cell(*keys, "d"), _UNCLEAR)
    return None


def read_inlet(readings: Readings) -> Section | None:
    d, area = readings.number("d_inlet"), readings.number("area_inlet")
    if d and area:
        message = say("Give either the inlet's diameter or its area.")
        readings.refuse("two-values", readings.entry("area_inlet").cell, message)
    if d or area:
        return Section("round", (("d", d),)) if d else Section("area", (("area", area or 0),))
    return None


def settle_sizes(readings: Readings, elements: list[Element]) -> tuple[Section | None, int | None]:
    """Gives the leading rows their size. Returns the inlet's, if it differs from theirs, and the row of a ? size."""
    records, inlet = readings.records(ELEMENTS.key), read_inlet(readings)
    asked = next((place for place, record in enumerate(records) if record.entry("d").asked), None)
    sized = next((place for place, element in enumerate(elements) if element.section), None)
    if inlet and elements[0].section in (None, inlet) and elements[0].type not in TRANSITIONS:
        elements[0], inlet = replace(elements[0], section=inlet), None
    elif sized is None:
        readings.refuse("unclear-size", records[0].cell("d"), _UNCLEAR)
    elif not inlet and _needs_size_before(readings, elements[sized], sized):
        message = say(
            "The size before this element is not known. Give the inlet's diameter or area, or a size on a row above."
        )
        readings.refuse("unclear-size", elements[sized].cell, message)
    elif sized:
        elements[0] = replace(elements[0], section=elements[sized].section)
        elements[sized] = replace(elements[sized], section=None)
        asked = 0 if asked == sized else asked
    if not readings.problems:
        _check(readings, elements, inlet, asked)
    return inlet, asked


def _needs_size_before(readings: Readings, element: Element, place: int) -> bool:
    """A nozzle or a contraction may lead straight out of a tank."""
    is_from_tank = place == 0 and readings.text("inlet") != "pipe"
    return element.type in TRANSITIONS and not (is_from_tank and element.type in ("nozzle", "contraction"))


def _check(readings: Readings, elements: list[Element], before: Section | None, asked: int | None) -> None:
    was_asked = False
    for place, (element, record) in enumerate(zip(elements, readings.records(ELEMENTS.key), strict=True)):
        here = element.section or before
        is_asked = place == asked or (was_asked and element.section is None)
        assert here
        cell = record.cell(*(key for key, _ in here.sizes))
        if not is_asked and (fault := geometry_fault(element, None if was_asked else before, here)):
            readings.refuse(
                "impossible-value",
                cell,
                say("Impossible size for the {label}: {fault}.", label=element.label, fault=fault),
            )
        elif before and here != before and element.type in ("pipe", "fitting"):
            follows_pump = place > 0 and elements[place - 1].type in ("pump", "exit")
            if not follows_pump:
                message = say("The size changes with no transition element; the change is taken as loss-free.")
                readings.warn("size-changes", cell, message)
        before, was_asked = here, is_asked
