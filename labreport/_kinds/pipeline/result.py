"""A pipeline sheet solved."""

from functools import cached_property
from typing import Any

from labreport._engine.outcome import Outcome
from labreport._model.calculation import Calculation
from labreport._model.entry import Entry
from labreport._model.expressions import Quantity
from labreport._physics import friction
from labreport._reading.readings import Readings

from . import manometer, presentation
from .balance import Balance, work
from .checks import check_line
from .closing import DIAMETER, closing, element_closing, element_unknown
from .line import Placed, Q
from .pressures import element_ends
from .problem import ELEMENT_UNKNOWNS, END_UNKNOWNS
from .solution import solve
from .solver import HandStep, iterate_by_hand
from .statement import Asked, asked_entries, read_problem


class Pipeline(Outcome):
    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.problem = problem = read_problem(readings)
        self.asked, self.asked_entry, _ = next(iter(asked_entries(readings)), Asked("loss", Entry()))
        self.is_iterated = problem.unknown in ("q", "d")
        is_searched = problem.unknown not in (None, *END_UNKNOWNS)
        self.root = solve(readings, problem, self.asked_entry.cell) if is_searched else 0.0
        self.solved = problem.with_value(self.root) if is_searched else problem
        self.state = work(self.solved)
        self.chain, self.calculation = self.state
        self.ends = element_ends(self.solved, self.state)
        self._u_tube = manometer.manometer_line(readings, self.calculation.values)
        self.manometer = self._u_tube if manometer.is_wanted(readings) else None
        if not self.manometer:
            readings.ignore_fields("rho_m")
        readings.stop_if_refused()
        readings.pass_over_tolerances()
        check_line(readings, self.state, self.ends)

    @property
    def reference(self) -> Placed:
        """The element whose velocity the iteration follows: the one asked for, or the one with the most friction."""
        placed = self.chain.placed
        if self.problem.unknown == "d":
            start = placed[self.problem.asked[0]]
            placed = [one for one in placed if one.stretch is start.stretch]
        return max(placed, key=lambda one: (one.law is not None, self.calculation[one.loss.key]))

    def closing(self, state: Balance) -> Calculation:
        return closing(self.problem, state, self.reference.number)

    @property
    def closing_steps(self) -> list[Quantity]:
        """For an element's length, ζ, roughness or head."""
        return element_closing(self.problem, self.state) if self.problem.unknown in ELEMENT_UNKNOWNS else []

    @property
    def whole_calculation(self) -> Calculation:
        """With the lines that lead to such an unknown, or to the deflection."""
        more = self.manometer if self.asked == "manometer" and self.manometer else self.calculation
        steps = [*self.calculation.steps, *self.closing_steps, *(() if more is self.calculation else more.steps)]
        return Calculation(steps, {**more.inputs, **self.calculation.inputs})

    @cached_property
    def hand_steps(self) -> list[HandStep]:
        return iterate_by_hand(self.problem, self.root, self.state) if self.is_iterated else []

    @property
    def answer(self) -> tuple[Quantity, float]:
        key = self.problem.unknown or "loss"
        if self.is_iterated:
            return (Q if key == "q" else DIAMETER), self.root
        if key in ELEMENT_UNKNOWNS:
            return element_unknown(key, self.problem.asked[0] + 1), self.root
        return self.calculation.step(key), self.calculation[key]

    @property
    def answers(self) -> list[tuple[Quantity, float]]:
        """The very thing that was asked for first, then what is wanted with it."""
        values, found = self.calculation, [self.answer]
        if self.asked == "v":
            found.insert(0, (self.chain.start.velocity, values[self.chain.start.velocity.key]))
        if self.manometer and self.readings.entry("manometer").asked:
            deflection = self.manometer.steps[0], self.manometer["manometer"]
            found.insert(0 if self.asked == "manometer" else len(found), deflection)
        for pump in self.chain.pumps:
            wanted = [step for step in pump.steps if step.key in (pump.key("head"), pump.key("power"))]
            found += [(step, values[step.key]) for step in wanted if step.key in values.values]
        return found

    def data(self) -> dict[str, Any]:
        values, pressures = self.calculation, {end.placed.number: end.pressure for end in self.ends}
        elements = presentation.element_data(self.chain, values)
        return {
            **{key: values.get(key) for key in ("q", *END_UNKNOWNS, "loss")},
            "unknown": self.problem.unknown,
            "value": self.answers[0][1] if self.problem.unknown else None,
            "pump": {key: self._of_pumps(key) for key in ("head", "power")} if self.chain.pumps else None,
            "manometer": self._u_tube and self._u_tube["manometer"],
            "elements": [one | {"p_end": pressures.get(number)} for number, one in enumerate(elements, 1)],
        }

    def _of_pumps(self, key: str) -> float | None:
        values = [self.calculation.get(pump.key(key)) for pump in self.chain.pumps]
        return None if None in values else sum(value or 0 for value in values)

    def is_near_jump(self) -> bool:
        return self.chain.is_near_jump(self.calculation, friction.course_law)

    def moody_points(self) -> list[tuple[float, float]]:
        return [
            (self.calculation[p.stretch.reynolds.key], self.calculation[p.key("f")]) for p in self.chain.placed if p.law
        ]
