"""Bernoulli's equation between the two ends, and its solution for the flow or a diameter."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from labreport._kinds._shared.kind import given
from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._model.expressions import Expr, Noted, Quantity, Sum
from labreport._physics import friction
from labreport._physics.fitting import log_steps

from .form import FORM
from .line import RHO, Chain, Element, Section, build_chain, dynamic_pressure, geometry_fault

G, P_IN, P_OUT, Z_IN, Z_OUT = (given(FORM.fields[key]) for key in ("g", "p_inlet", "p_outlet", "z_inlet", "z_outlet"))
FIRST_GUESS = 0.02
AGREEMENT = 0.01  # the course stops iterating at this change of λ
_MOST_HAND_STEPS = 12
_GRID_PER_DECADE, _BISECTIONS = 10, 60
_VELOCITIES, _DIAMETERS = (1e-8, 1e4), (1e-5, 1e2)  # searched, in m/s and m


@dataclass(frozen=True)
class Problem:
    elements: tuple[Element, ...]
    rho: float
    nu: float
    ends: Mapping[str, float]  # g, and the pressures and heights that are known
    from_tank: bool
    into_tank: bool
    unknown: str  # p_inlet, z_inlet, q or d
    flow: tuple[str, float]  # q, v or v_outlet, and its value
    asked_element: int = 0  # the index of the row whose diameter is unknown

    def with_value(self, value: float) -> "Problem":
        if self.unknown == "q":
            return replace(self, flow=("q", value))
        elements = list(self.elements)
        asked = elements[self.asked_element]
        assert asked.section
        sizes = tuple((name, value if name == "d" else size) for name, size in asked.section.sizes)
        elements[self.asked_element] = replace(asked, section=asked.section._replace(sizes=sizes))
        return replace(self, elements=tuple(elements))

    @property
    def sections(self) -> list[Section]:
        return [element.section for element in self.elements if element.section]

    @property
    def q(self) -> float:
        name, value = self.flow
        return value if name == "q" else value * self.sections[0 if name == "v" else -1].area

    @property
    def driving_pressure(self) -> float:
        ends = self.ends
        return ends["p_inlet"] - ends["p_outlet"] + self.rho * ends["g"] * (ends["z_inlet"] - ends["z_outlet"])

    def is_buildable(self) -> bool:
        before = None
        for element in self.elements:
            here = element.section or before
            if here is None or geometry_fault(element, before, here):
                return False
            before = here
        return True


class State(NamedTuple):
    chain: Chain
    calculation: Calculation

    @property
    def demand(self) -> float:
        """The pressure that this flow takes: the losses and the gain in dynamic pressure."""
        return self.calculation["demand"]


def work(problem: Problem, assumed: Mapping[int, float] | None = None) -> State:
    chain = build_chain(problem.elements, problem.rho, problem.nu, problem.q, assumed)
    first, last = chain.placed[0].stretch.velocity, chain.placed[-1].stretch.velocity
    label = say("Exit loss ($ζ$ = 1)")
    exit_loss = []
    if problem.into_tank:
        exit_loss.append(Quantity("exit", say("Δp′_out"), "Pa", label, dynamic_pressure(last)))
    loss = chain.total_loss(*exit_loss)
    terms: list[tuple[int, Expr]] = [(1, loss)]
    if problem.from_tank or problem.into_tank or first is not last:
        if not problem.into_tank:
            terms.append((1, dynamic_pressure(last)))
        if not problem.from_tank:
            terms.append((-1, dynamic_pressure(first)))
    label = say("The losses together with the change of dynamic pressure")
    demand = Quantity("demand", say("Δp_req"), "Pa", label, Sum(tuple(terms)))
    if problem.unknown == "z_inlet":
        answer = replace(Z_IN, exact=False, formula=Z_OUT + (demand + P_OUT - P_IN) / (RHO * G))
    else:
        answer = replace(P_IN, exact=False, formula=P_OUT + Noted(RHO * G * (Z_OUT - Z_IN)) + demand)
    steps = [*chain.steps, *exit_loss, loss, demand]
    if problem.unknown == answer.key:
        steps.append(answer)
    return State(chain, Calculation(steps, {**chain.inputs, **problem.ends}))


class Search(NamedTuple):
    roots: list[float]
    jumps: list[tuple[float, float]]  # the two sides of each place where λ jumps across the solution
    too_little_head: bool


def search(problem: Problem, assumed: Mapping[int, float] | None = None) -> Search:
    """Every solution in a wide range, by a fixed grid and bisection: it cannot loop, and it finds a second root."""

    def excess(value: float) -> float | None:
        trial = problem.with_value(value)
        demand = work(trial, assumed).calculation.get("demand") if trial.is_buildable() else None
        return None if demand is None else demand - problem.driving_pressure

    samples = [(value, residual) for value in _grid(problem) if (residual := excess(value)) is not None]
    roots, jumps = [], []
    for (low, at_low), (high, at_high) in pairwise(samples):
        if at_low * at_high < 0 or (at_high == 0 and at_low != 0):
            low, high = _bisect(excess, low, high, at_low)
            if abs((excess(high) or 0) - (excess(low) or 0)) > 1e-7 * (abs(at_low) + abs(at_high)):
                jumps.append((low, high))
            else:
                roots.append((low + high) / 2)
    return Search(roots, jumps, all(residual >= 0 for _, residual in samples))


def _grid(problem: Problem) -> list[float]:
    if problem.unknown == "q":
        smallest = min(section.area for section in problem.sections)
        low, high = (smallest * velocity for velocity in _VELOCITIES)
        edges = []
    else:
        low, high = _DIAMETERS
        # Next to another size, an expansion or a nozzle starts or stops being possible.
        sizes = [math.sqrt(4 * abs(section.area) / math.pi) for section in problem.sections]
        sizes += [size for section in problem.sections for name, size in section.sizes if name == "d_core"]
        edges = [size * (1 + side) for size in sizes for side in (-1e-9, 1e-9)]
    return sorted({*log_steps(low, high, round(_GRID_PER_DECADE * math.log10(high / low)) + 1), *edges})


def _bisect(function: Callable[[float], float | None], low: float, high: float, at_low: float) -> tuple[float, float]:
    for _ in range(_BISECTIONS):
        if high - low < 1e-13 * high:
            break
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) or 0) * at_low > 0 else (low, middle)
    return low, high


class HandStep(NamedTuple):
    value: float
    state: State
    improved: dict[int, float]  # λ at this step's Reynolds numbers
    change: float  # the largest, relative

    @property
    def has_settled(self) -> bool:
        return self.change < AGREEMENT


def iterate_by_hand(problem: Problem, solution: float, converged: State) -> list[HandStep]:
    """As the course teaches it: from λ′ = 0.02, until λ changes by less than 1 %."""
    assumed = {placed.number: FIRST_GUESS for placed in converged.chain.placed if placed.law}
    steps: list[HandStep] = []
    while assumed and len(steps) < _MOST_HAND_STEPS and (roots := search(problem, assumed).roots):
        value = min(roots, key=lambda root: abs(math.log(root / solution)))
        state = work(problem.with_value(value), assumed)
        improved = {}
        for placed in (placed for placed in state.chain.placed if placed.number in assumed):
            reynolds, roughness = (
                state.calculation[placed.stretch.reynolds.key],
                placed.element.roughness / placed.section.diameter,
            )
            improved[placed.number] = friction.by_law(friction.course_law(reynolds, roughness), reynolds, roughness)
        steps.append(HandStep(value, state, improved, max(abs(improved[n] / assumed[n] - 1) for n in assumed)))
        assumed = {} if steps[-1].has_settled else improved
    return steps
