"""Elements in series and the loss of each at a given flow, as lines of a calculation."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import NamedTuple

from labreport._kinds._shared.friction_lines import EXACT_LAMINAR, LAW_LABELS, friction_formula
from labreport._language.text import Text, Wording, say
from labreport._model.calculation import Calculation
from labreport._model.expressions import PI, Constant, Expr, Noted, Quantity, sqrt, total
from labreport._physics import friction

from .pump_curve import PumpCurve

_NEAR_JUMP = 0.05  # relative, of Re: more than a rounded velocity and a looked-up viscosity move it

RHO, NU = Quantity("rho", "ρ", "kg/m³", exact=True), Quantity("nu", "ν", "m²/s")
G = Quantity("g", "g", "m/s²", exact=True)
Q = Quantity("q", "q_V", "m³/s", say("Flow"), shown="m³/h")


class Section(NamedTuple):
    """The sizes are in m, and named as the columns of the sheet."""

    shape: str  # round, area, rectangle or annulus
    sizes: tuple[tuple[str, float], ...]

    @property
    def area(self) -> float:
        return _section_values(self)["area"]

    @property
    def diameter(self) -> float:
        return _section_values(self)["d_e" if self.shape in ("rectangle", "annulus") else "d"]

    @property
    def laminar_constant(self) -> float:
        """λ·Re"""
        small, large = (pick(size for _, size in self.sizes) for pick in (min, max))
        if self.shape == "annulus":
            return friction.annulus_constant(small / large)
        return friction.rectangle_constant(small / large) if self.shape == "rectangle" else 64

    def inputs(self, number: int) -> dict[str, float]:
        return {f"{number}.{name}": size for name, size in self.sizes}


def round_section(diameter: float) -> Section:
    return Section("round", (("d", diameter),))


@dataclass(frozen=True)
class Element:
    type: str
    label: Wording  # plain text, perhaps the user's
    section: Section | None = None  # its outlet; None keeps the one before
    length: float = 0.0
    roughness: float = 0.0
    given_friction: float | None = None
    zeta: float | None = None
    equivalent_length: float | None = None
    length_ratio: float | None = None  # l_e/d of a named fitting
    efficiency: float | None = None
    head: float | None = None  # of a pump, unless it has a curve
    curve: PumpCurve | None = None
    end_height: float | None = None
    count: int = 1
    cell: str | None = None

    @property
    def has_friction(self) -> bool:
        return self.type == "pipe" or (self.type == "fitting" and self.zeta is None)


class Stretch(NamedTuple):
    """The quantities of a run of elements with one cross-section."""

    number: int  # of its first element
    steps: tuple[Quantity, ...]
    area: Quantity
    diameter: Quantity
    velocity: Quantity
    reynolds: Quantity


class Placed(NamedTuple):
    number: int
    element: Element
    section: Section
    stretch: Stretch
    law: friction.Law | None  # None where λ is given or not needed
    steps: tuple[Quantity, ...]
    coefficient: Expr | None

    def key(self, name: str) -> str:
        return f"{self.number}.{name}"

    @property
    def loss(self) -> Quantity:
        return loss_of(self.number)

    def step(self, name: str) -> Quantity:
        return next(step for step in self.steps if step.key == self.key(name))


@dataclass
class Chain:
    """The steps and inputs of a whole line, to be extended with the energy balance."""

    placed: list[Placed] = field(default_factory=list)
    steps: list[Quantity] = field(default_factory=list)
    inputs: dict[str, float] = field(default_factory=dict)
    inlet: Stretch | None = None  # where the line begins with a change of size
    symbol: str = "λ"  # of the friction factor

    @property
    def start(self) -> Stretch:
        return self.inlet or self.placed[0].stretch

    @property
    def pumps(self) -> list[Placed]:
        return [one for one in self.placed if one.element.type == "pump"]

    def is_near_jump(self, values: Calculation, choose_law: Callable[[float, float], friction.Law]) -> bool:
        for placed in (placed for placed in self.placed if placed.law):
            reynolds, roughness = values[placed.stretch.reynolds.key], placed.element.roughness
            if choose_law(reynolds * (1 - _NEAR_JUMP), roughness) != choose_law(reynolds * (1 + _NEAR_JUMP), roughness):
                return True
        return False

    def total_loss(self, *more: Quantity) -> Quantity:
        losses = [one.loss for one in self.placed if one.element.type != "pump"] + [*more]
        return Quantity("loss", "ΣΔp′", "Pa", say("Total loss"), total(losses or [Constant(0)]))


def element_quantity(
    number: int, name: str, symbol: str, unit: str = "", label: Text | str = "", formula: Expr | None = None
) -> Quantity:
    return Quantity(f"{number}.{name}", f"{symbol}_{{{number}}}", unit, label, formula, exact=formula is None)


def loss_of(number: int, formula: Expr | None = None) -> Quantity:
    return Quantity(f"{number}.loss", f"Δp′_{{{number}}}", "Pa", say("Loss"), formula)


def dynamic_pressure(velocity: Expr) -> Expr:
    return Noted(RHO / 2 * velocity**2)


@lru_cache(maxsize=1024)  # the solver lays out the line again for every value that it tries
def stretch_for(number: int, shape: str) -> Stretch:
    d, a, b = (
        element_quantity(number, "d", "d", "m"),
        element_quantity(number, "a", "a"),
        element_quantity(number, "b", "b"),
    )
    core = Quantity(f"{number}.d_core", f"d_{{i,{number}}}", exact=True)
    areas = {"round": d**2 * PI / 4, "rectangle": a * b, "annulus": (d**2 - core**2) * PI / 4}
    area = element_quantity(number, "area", "A", "m²", say("Cross-section"), areas.get(shape))
    steps = [] if shape == "area" else [area]
    if shape == "area":
        d = element_quantity(number, "d", "d", "m", say("Diameter"), sqrt(4 * area / PI))
    elif shape != "round":
        perimeter = 2 * (a + b) if shape == "rectangle" else (d + core) * PI
        label = say("Equivalent diameter")
        d = Quantity(f"{number}.d_e", f"d_{{e,{number}}}", "m", label, 4 * area / perimeter)
    velocity = element_quantity(number, "v", "v̄", "m/s", say("Mean velocity"), Q / area)
    reynolds = Quantity(f"{number}.Re", f"Re_{{{number}}}", "", say("Reynolds number"), velocity * d / NU, whole=True)
    if shape != "round":
        steps.append(d)
    return Stretch(number, (*steps, velocity, reynolds), area, d, velocity, reynolds)


@lru_cache(maxsize=1024)  # the solver asks for the same areas at every step
def _section_values(section: Section) -> dict[str, float]:
    values = section.inputs(0)
    for step in stretch_for(0, section.shape).steps[:-2]:
        assert step.formula
        values[step.key] = step.formula.evaluate(values)
    return {key.removeprefix("0."): value for key, value in values.items()}


def build_chain(
    elements: Sequence[Element],
    rho: float,
    nu: float | None,
    q: float,
    assumed: Mapping[int, float] | None = None,
    inlet: Section | None = None,
    choose_law: Callable[[float, float], friction.Law] = friction.course_law,
    symbol: str = "λ",
) -> Chain:
    """`assumed` fixes λ by element number, as a step of the iteration by hand does."""
    chain = Chain(inputs={"rho": rho, "q": q} | ({"nu": nu} if nu else {}), symbol=symbol)
    section = inlet
    if inlet:
        chain.inlet = stretch_for(0, inlet.shape)
        chain.steps += chain.inlet.steps
        chain.inputs.update(inlet.inputs(0))
    for number, element in enumerate(elements, 1):
        stretch = before = chain.placed[-1].stretch if chain.placed else chain.inlet
        if element.section and element.section != section:
            section, stretch = element.section, stretch_for(number, element.section.shape)
            chain.steps += stretch.steps
            chain.inputs.update(section.inputs(number))
        assert section and stretch
        fixed = (assumed or {}).get(number, element.given_friction)
        reynolds, roughness = q / section.area * section.diameter / (nu or 1), element.roughness / section.diameter
        law = choose_law(reynolds, roughness) if element.has_friction and fixed is None else None
        is_exact = law == "laminar" and section.shape in ("rectangle", "annulus")
        given = {
            "L": element.length,
            "k": element.roughness,
            "n": element.count,
            "zeta": element.zeta,
            "le": element.equivalent_length,
            "ratio": element.length_ratio,
            "eta": element.efficiency,
            "head": element.head,
            "loss": 0 if element.type == "pump" else None,
            "f": fixed,
            "solved": friction.colebrook(reynolds, roughness) if law == "colebrook" else None,
            "C": section.laminar_constant if is_exact else None,
        }
        chain.inputs.update({f"{number}.{name}": float(value) for name, value in given.items() if value is not None})
        traits = _Traits(
            element.type,
            law,
            element.zeta is not None,
            element.length_ratio is not None,
            element.roughness > 0,
            element.count != 1,
            is_exact,
            symbol,
        )
        is_pump = element.type == "pump"
        steps, coefficient = (
            (_pump_steps(number, element), None) if is_pump else _element_steps(number, traits, stretch, before)
        )
        chain.steps += steps
        chain.placed.append(Placed(number, element, section, stretch, law, steps, coefficient))
    return chain


def _pump_steps(number: int, pump: Element) -> tuple[Quantity, ...]:
    own, curve, steps = partial(element_quantity, number), pump.curve, []
    head, efficiency = replace(own("head", "H", "m"), exact=False), own("eta", "η")
    if curve:
        steps.append(head := own("head", "H", "m", say("The pump's head, from its curve"), curve.head.formula(Q)))
    if curve and curve.efficiency and not pump.efficiency:
        efficiency = own("eta", "η", "", say("Its efficiency, from its curve"), curve.efficiency.formula(Q))
        steps.append(efficiency := replace(efficiency, positive=True))
    steps.append(rise := own("rise", "Δp", "Pa", say("The pressure that the pump adds"), RHO * G * head))
    if pump.efficiency or (curve and curve.efficiency):
        return (*steps, own("power", "P", "W", say("Shaft power"), Q * rise / efficiency))
    return (*steps, own("power", "P", "W", say("Hydraulic power"), Q * rise))


class _Traits(NamedTuple):
    """All that decides the form of an element's formulas."""

    type: str
    law: friction.Law | None
    has_zeta: bool
    is_named: bool
    is_rough: bool
    is_counted: bool
    has_exact_constant: bool
    symbol: str


@lru_cache(maxsize=4096)  # as for stretch_for
def _element_steps(
    number: int, traits: _Traits, here: Stretch, before: Stretch | None
) -> tuple[tuple[Quantity, ...], Expr | None]:
    """The element's lines, and its loss as a multiple of its outlet's dynamic pressure, where it is written so."""
    own, v = partial(element_quantity, number), here.velocity
    if traits.type in ("expansion", "diffuser"):
        assert before
        borda_carnot = RHO / 2 * (before.velocity - v) ** 2
        diffuser = (1 - own("eta", "η")) * (RHO / 2) * (before.velocity**2 - v**2)
        return (loss_of(number, borda_carnot if traits.type == "expansion" else diffuser),), None
    steps: list[Quantity] = []
    coefficient: Expr = own("zeta", "ζ")
    if traits.type == "contraction" and not traits.has_zeta:
        assert before
        label = say("Loss coefficient of the contraction")
        steps.append(coefficient := own("zeta", "ζ", "", label, 0.5 * (1 - here.area / before.area)))
    elif not traits.has_zeta:
        factor, d = own("f", traits.symbol), here.diameter
        if traits.law:
            solved, roughness = Quantity(f"{number}.solved", factor.symbol), own("k", "k") if traits.is_rough else None
            formula = friction_formula(traits.law, here.reynolds, solved, roughness, d)
            law_label = LAW_LABELS[traits.law]
            if traits.has_exact_constant:
                law_label, formula = EXACT_LAMINAR, replace(own("C", "C"), exact=False) / here.reynolds
            if roughness and traits.law == "colebrook" and traits.type == "pipe":
                ratio_label = say("The ratio by which the Moody chart is read")
                steps.append(
                    Quantity(f"{number}.d_k", f"(d/k)_{{{number}}}", "", ratio_label, d / roughness, whole=True)
                )
            steps.append(factor := own("f", traits.symbol, "", law_label, formula))
        length = own("L", "L") if traits.type == "pipe" else Quantity(f"{number}.le", f"l_{{e,{number}}}", exact=True)
        if traits.is_named:
            ratio, label = (Quantity(f"{number}.ratio", "(l_e/d)", exact=True), say("Equivalent length"))
            steps.append(length := Quantity(length.key, length.symbol, "m", label, ratio * d))
        coefficient = factor * (length / d)
    if traits.is_counted:
        coefficient = own("n", "n") * coefficient
    return (*steps, loss_of(number, coefficient * dynamic_pressure(v))), coefficient


def geometry_fault(element: Element, before: Section | None, here: Section) -> Text | None:
    """Why the element cannot have this size."""
    sizes = dict(here.sizes)
    if sizes.get("d_core", 0) >= sizes.get("d", math.inf):
        return say("the core does not fit inside the pipe")
    if element.has_friction and element.roughness > here.diameter / 2:
        return say("the roughness exceeds the pipe's radius")
    if before and element.type in ("expansion", "diffuser") and here.area <= before.area:
        return say("its outlet must be larger than the size before it")
    if before and element.type in ("contraction", "nozzle") and here.area >= before.area:
        return say("its outlet must be smaller than the size before it")
    return None
