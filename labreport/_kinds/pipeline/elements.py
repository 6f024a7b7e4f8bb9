"""The rows of the sheet as elements, with everything that a row must and must not have."""

from dataclasses import replace

from labreport._kinds._shared.catalogue import FITTING_CHOICES, FITTINGS, material_roughness
from labreport._language.text import Label, joined, say
from labreport._model.declarations import Field
from labreport._reading.cell_reading import Context, read_entry
from labreport._reading.readings import Readings
from labreport._reading.records import Record
from labreport._spreadsheets.cells import Cell

from .form import ELEMENT_TYPES, ELEMENTS
from .line import Element, Section, geometry_fault

UNKNOWN_DIAMETER = 1.0  # stands in until the solver tries others
_SHARP_ENTRY = 0.5
_SHAPES = {("d",): "round", ("area",): "area", ("a", "b"): "rectangle", ("d", "d_core"): "annulus"}
_LABELS = {choice.key: choice.label for choice in ELEMENT_TYPES}
_NAMED = Field("name", Label("Szerelvény", "Fitting"), type="choice", choices=FITTING_CHOICES)
_USED = {
    "pipe": ("L", "f", "count"),
    "fitting": ("f", "zeta", "le", "count"),
    "diffuser": ("eta",),
    "expansion": (),
    "contraction": ("zeta",),
    "nozzle": ("zeta",),
}


def read_elements(readings: Readings) -> list[Element]:
    elements: list[Element] = []
    for record in readings.records(ELEMENTS.key):
        if not any(entry.fault for entry in record.entries.values()):
            last_pipe = next((element for element in reversed(elements) if element.type == "pipe"), None)
            elements.append(_element(readings, record, last_pipe))
    if elements and not readings.problems:
        _check_sizes(readings, elements)
    return elements


def fitting(readings: Readings, name: str, record: Record, pipe: Element | None) -> Element:
    """By its own ζ or equivalent length, else by name. An equivalent length counts as more of the pipe before it."""
    zeta, length, listed = record.value("zeta"), record.value("le"), FITTINGS.get(name)
    label = listed.choice.label if listed else _LABELS["fitting"]
    element = Element("fitting", label, zeta=zeta, equivalent_length=length, count=_count(record), cell=record.cell())
    if (zeta is None) == (length is None) and (zeta is not None or not listed):
        readings.refuse(
            "unclear-element",
            record.cell("zeta", "le"),
            say("A fitting needs ζ, an equivalent length or a known name; ζ and a length cannot both be given."),
        )
    elif listed and zeta is None and length is None:
        element = replace(element, length_ratio=listed.value)
        readings.assume(
            say(
                "Equivalent length of the {name}: {ratio}·d, from {source}.",
                name=listed.choice.label,
                ratio=float(listed.value),
                source=listed.source,
            )
        )
    return replace(element, roughness=pipe.roughness, given_friction=pipe.given_friction) if pipe else element


def _element(readings: Readings, record: Record, last_pipe: Element | None) -> Element:
    name = record.text("element")
    kind = "fitting" if name in FITTINGS else name
    if not kind:
        readings.refuse(
            "missing-value", record.cell("element"), say("The element's type is missing, for example: pipe.")
        )
        return Element("pipe", _LABELS["pipe"])
    if unused := [
        key
        for key in ("L", "f", "zeta", "le", "eta", "count")
        if key not in _USED[kind] and record.value(key) not in (None, int(key == "count"))
    ]:
        readings.ignore_cells(ELEMENTS.key, record, *unused)
        readings.warn(
            "unused-value",
            record.cell(*unused),
            say(
                "For this element ({kind}) {names} is not used. If it matters, give it a row of its own.",
                kind=_LABELS[kind],
                names=joined(ELEMENTS.by_key[key].name for key in unused),
            ),
        )
    if kind == "fitting":
        element = fitting(readings, _fitting_name(readings, record) if name == "fitting" else name, record, last_pipe)
    else:
        element = Element(kind, _LABELS[kind], cell=record.cell("element"))
    if not element.has_friction:
        readings.ignore_cells(ELEMENTS.key, record, "k", *([] if "f" in unused else ["f"]))
    changes: dict[str, float | None] = {}
    if record.value("k") is not None or record.text("wall"):
        roughness = record.value("k")
        changes = {
            "roughness": material_roughness(readings, record.text("wall")) if roughness is None else roughness,
            "given_friction": None,
        }
    elif kind == "pipe" and record.value("f") is None:
        readings.assume(say("A pipe with no roughness or material is hydraulically smooth."))
    if record.value("f") is not None:
        changes["given_friction"] = record.value("f")
    element = replace(element, section=_section(readings, record), **changes)  # type: ignore[arg-type]
    if kind == "pipe":
        return replace(element, length=_required(readings, record, "L"), count=_count(record))
    if kind == "diffuser":
        return replace(element, efficiency=_required(readings, record, "eta", at_most=1))
    if kind in ("nozzle", "contraction"):
        zeta = record.value("zeta")
        if zeta is None and kind == "contraction" and record.number > 1:
            readings.assume(say("A contraction is sharp-edged: ζ = 0.5·(1 − A2/A1)."))
            return element
        if zeta is None:
            zeta = _SHARP_ENTRY if kind == "contraction" else 0.0
        return replace(element, zeta=zeta)
    return element


def _fitting_name(readings: Readings, record: Record) -> str:
    """The name column is a free remark, unless the loss has to come from it."""
    text = record.text("name")
    if not text or record.value("zeta") is not None or record.value("le") is not None:
        return ""
    entry = read_entry(_NAMED, Cell(text), record.cell("name"), None, Context(str))
    if entry.fault:
        readings.problems.append(entry.fault)
    return str(entry.value or "")


def _count(record: Record) -> int:
    count = record.value("count")
    return 1 if count is None else int(count)


def _required(readings: Readings, record: Record, key: str, at_most: float = float("inf")) -> float:
    value = record.value(key)
    if value is None or value > at_most:
        readings.refuse(
            "missing-value" if value is None else "impossible-value",
            record.cell(key),
            say(
                "{name}: this element needs it{limit}.",
                name=ELEMENTS.by_key[key].name,
                limit=say(", and it is 100 % at most") if at_most == 1 else "",
            ),
        )
    return value or 0.0


def _section(readings: Readings, record: Record) -> Section | None:
    keys = tuple(key for key in ("d", "d_core", "a", "b", "area") if record.entry(key).filled)
    if keys in _SHAPES:
        return Section(_SHAPES[keys], tuple((key, record.value(key) or UNKNOWN_DIAMETER) for key in keys))
    if keys or record.number == 1 or record.text("element") in ("expansion", "contraction", "diffuser", "nozzle"):
        readings.refuse(
            "unclear-size",
            record.cell(*keys, "d"),
            say(
                "The element's size is missing or unclear. Give d (round), a and b (rectangle), d and d_i (annulus), "
                "or A."
            ),
        )
    return None


def _check_sizes(readings: Readings, elements: list[Element]) -> None:
    first, records = elements[0], readings.records(ELEMENTS.key)
    if first.type in ("expansion", "diffuser") or (
        first.type in ("nozzle", "contraction") and readings.text("inlet") == "pipe"
    ):
        readings.refuse(
            "unclear-size",
            first.cell,
            say("The size before the first element is not known. Put a pipe before it, of length 0 if you like."),
        )
    before, was_asked = None, False
    for element, record in zip(elements, records, strict=True):
        here = element.section or before
        is_asked = record.entry("d").asked or (was_asked and element.section is None)
        assert here
        cell = record.cell(*(key for key, _ in here.sizes))
        if not is_asked and (fault := geometry_fault(element, None if was_asked else before, here)):
            readings.refuse(
                "impossible-value",
                cell,
                say("Impossible size for the {label}: {fault}.", label=element.label, fault=fault),
            )
        elif before and here != before and element.type in ("pipe", "fitting"):
            readings.warn(
                "size-changes",
                cell,
                say("The size changes with no transition element; the change is taken as loss-free."),
            )
        before, was_asked = here, is_asked
