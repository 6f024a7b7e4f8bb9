"""A pipeline sheet solved."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from labreport._kinds._shared.kind import Outcome, given
from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._model.expressions import Quantity
from labreport._physics import friction
from labreport._reading.readings import Readings

from . import presentation
from .balance import P_IN, G, HandStep, State, iterate_by_hand, work
from .closing import DIAMETER, closing
from .form import FORM
from .line import RHO, Placed, Q
from .statement import asked_entries, read_problem, solve

_GAS_BELOW, _WATER, _MERCURY = 10, 1000, 13_546  # kg/m³
_LONGEST_MANOMETER, _VACUUM = 2.0, -101_325


class Pipeline(Outcome):
    is_measured = False

    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.problem = read_problem(readings)
        self.is_iterated = self.problem.unknown in ("q", "d")
        self.root = solve(readings, self.problem) if self.is_iterated else 0.0
        self.state = work(self.problem.with_value(self.root) if self.is_iterated else self.problem)
        self.chain, self.calculation = self.state
        self.asked, _, self.asked_entry = asked_entries(readings)[0]
        self.manometer = self._manometer()
        self._check()

    def _check(self) -> None:
        for placed in self.chain.placed:
            regime = friction.regime(reynolds := self.calculation[placed.stretch.reynolds.key])
            if placed.law and regime == "transitional" and round(reynolds) < friction.TURBULENT_FROM:
                self.readings.warn(
                    "transitional",
                    placed.element.cell,
                    say(
                        "Element {n}: the flow is transitional (Re = {re}), where the friction factor is uncertain.",
                        n=placed.number,
                        re=round(reynolds),
                    ),
                )
            if placed.law == "laminar" and placed.section.shape in ("rectangle", "annulus"):
                self.readings.warn(
                    "laminar-duct",
                    placed.element.cell,
                    say(
                        "Element {n}: in a section that is not round, 64/Re is an approximation; "
                        "the exact constant is 57 to 96.",
                        n=placed.number,
                    ),
                )
        if self.calculation["p_inlet"] < _VACUUM:
            self.readings.warn(
                "below-vacuum",
                self.readings.entry("p_inlet").cell,
                say("The inlet pressure is below a perfect vacuum, so this flow cannot really happen."),
            )

    def _manometer(self) -> Calculation | None:
        rho, chosen = self.problem.rho, self.readings.number("rho_m")
        is_gas = rho < _GAS_BELOW
        liquid = chosen or (_WATER if is_gas else _MERCURY)
        if liquid <= rho:
            if chosen:
                self.readings.warn(
                    "implausible-value",
                    self.readings.entry("rho_m").cell,
                    say(
                        "The manometer liquid is no denser than the fluid, so the U-tube's deflection cannot be "
                        "computed."
                    ),
                )
            return None
        density = given(FORM.fields["rho_m"])
        formula = replace(P_IN, exact=False) / ((density if is_gas else density - RHO) * G)
        step = Quantity("manometer", "Δh", "m", say("Deflection of the U-tube manometer"), formula, shown="mm")
        calculation = Calculation([step], {**self.calculation.values, "rho_m": liquid})
        if not chosen and not 0 < abs(calculation["manometer"]) <= _LONGEST_MANOMETER:
            return None
        self.readings.assume(
            say(
                "The U-tube holds a liquid of {liquid} kg/m³, and its other leg is open to the air; {leg}.",
                liquid=float(liquid),
                leg=say("the weight of the gas is neglected")
                if is_gas
                else say("the level in the open leg is at the height of the inlet"),
            )
        )
        return calculation

    @cached_property
    def reference(self) -> Placed:
        """The element whose velocity the iteration follows: the one asked for, or the one with the most friction."""
        placed = self.chain.placed
        if self.problem.unknown == "d":
            start = placed[self.problem.asked_element]
            placed = [one for one in placed if one.stretch is start.stretch]
        return max(placed, key=lambda one: (one.law is not None, self.calculation[one.loss.key]))

    def closing(self, state: State) -> Calculation:
        return closing(self.problem, state, self.reference.number)

    @cached_property
    def hand_steps(self) -> list[HandStep]:
        return iterate_by_hand(self.problem, self.root, self.state) if self.is_iterated else []

    @property
    def answer(self) -> tuple[Quantity, float]:
        if self.is_iterated:
            return (Q if self.problem.unknown == "q" else DIAMETER), self.root
        return self.calculation.step(self.problem.unknown), self.calculation[self.problem.unknown]

    def data(self) -> dict[str, Any]:
        return {
            **{key: self.calculation[key] for key in ("q", "p_inlet", "z_inlet", "loss")},
            "unknown": self.problem.unknown,
            "manometer": self.manometer and self.manometer["manometer"],
            "elements": presentation.element_data(self.chain, self.calculation),
        }

    def moody_points(self) -> list[tuple[float, float]]:
        return [
            (self.calculation[p.stretch.reynolds.key], self.calculation[p.key("f")]) for p in self.chain.placed if p.law
        ]
