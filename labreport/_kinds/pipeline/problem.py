"""A line between two ends, with one unknown."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from .line import Element, Section, geometry_fault

END_UNKNOWNS = ("p_inlet", "z_inlet", "p_outlet", "z_outlet")
# An element's unknowns besides its diameter: the column of the sheet, and the attribute.
ELEMENT_UNKNOWNS = {"L": "length", "k": "roughness", "zeta": "zeta", "le": "equivalent_length", "head": "head"}


@dataclass(frozen=True)
class Problem:
    elements: tuple[Element, ...]
    rho: float
    nu: float | None  # None where no λ has to be found
    ends: Mapping[str, float]  # g, and the pressures and heights that are known
    from_tank: bool
    into_tank: bool
    unknown: str | None  # q, d, one of those above, or None where only the losses are worked
    flow: tuple[str, float]  # q, v or v_outlet, and its value
    asked: tuple[int, ...] = ()  # the indices of the elements that the unknown belongs to
    inlet: Section | None = None  # where the line begins with a change of size

    def with_value(self, value: float) -> "Problem":
        if self.unknown == "q":
            return replace(self, flow=("q", value))
        elements = list(self.elements)
        for place in self.asked:
            section = elements[place].section
            if self.unknown == "d" and section:
                sizes = tuple((name, value if name == "d" else size) for name, size in section.sizes)
                elements[place] = replace(elements[place], section=section._replace(sizes=sizes))
            else:
                elements[place] = replace(elements[place], **{ELEMENT_UNKNOWNS[self.unknown or ""]: value})  # type: ignore[arg-type]
        return replace(self, elements=tuple(elements))

    @property
    def sections(self) -> list[Section]:
        return [section for section in (self.inlet, *(element.section for element in self.elements)) if section]

    @property
    def q(self) -> float:
        name, value = self.flow
        return value if name == "q" else value * self.sections[0 if name == "v" else -1].area

    @property
    def has_own_exit(self) -> bool:
        return self.elements[-1].type == "exit"

    @property
    def driving_pressure(self) -> float:
        """Of the two ends and the pumps of known head; a curve counts with its head at no flow."""
        ends = self.ends
        pumps = [one for place, one in enumerate(self.elements) if self.unknown != "head" or place not in self.asked]
        lift = sum(one.curve.head(0) if one.curve else one.head or 0 for one in pumps)
        return ends["p_inlet"] - ends["p_outlet"] + self.rho * ends["g"] * (ends["z_inlet"] - ends["z_outlet"] + lift)

    def is_buildable(self) -> bool:
        before = self.inlet
        for element in self.elements:
            here = element.section or before
            if here is None or geometry_fault(element, before, here):
                return False
            before = here
        return True
