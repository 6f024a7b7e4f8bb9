"""A pipeline sheet solved."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from labreport._kinds._rig.result import REYNOLDS
from labreport._kinds._shared.kind import Outcome, given
from labreport._language.text import Text
from labreport._model.calculation import Calculation, Line
from labreport._model.chart import Chart
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words
from labreport._physics import friction
from labreport._reading.readings import Readings

from . import marking, presentation
from .balance import P_IN, Z_IN, G, HandStep, State, iterate_by_hand, work
from .closing import DIAMETER, RESISTANCE, closing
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
                    "{n}. elem: átmeneti áramlás (Re = {re}); itt a csősúrlódási tényező bizonytalan.",
                    "Element {n}: the flow is transitional (Re = {re}), where the friction factor is uncertain.",
                    n=placed.number,
                    re=round(reynolds),
                )
            if placed.law == "laminar" and placed.section.shape in ("rectangle", "annulus"):
                self.readings.warn(
                    "laminar-duct",
                    placed.element.cell,
                    "{n}. elem: nem kör keresztmetszetben a 64/Re csak közelítés; "
                    "a pontos állandó 57 és 96 között van.",
                    "Element {n}: in a section that is not round, 64/Re is an approximation; "
                    "the exact constant is 57 to 96.",
                    n=placed.number,
                )
        if self.calculation["p_inlet"] < _VACUUM:
            self.readings.warn(
                "below-vacuum",
                self.readings.entry("p_inlet").cell,
                "A belépő nyomás a teljes vákuumnál is kisebb, ezért ez az áramlás a valóságban nem jöhet létre.",
                "The inlet pressure is below a perfect vacuum, so this flow cannot really happen.",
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
                    "A mérőfolyadék nem sűrűbb az áramló közegnél, ezért az U-cső kitérése nem számítható.",
                    "The manometer liquid is no denser than the fluid, so the U-tube's deflection cannot be computed.",
                )
            return None
        density = given(FORM.fields["rho_m"])
        formula = replace(P_IN, exact=False) / ((density if is_gas else density - RHO) * G)
        step = Quantity(
            "manometer",
            "Δh",
            "m",
            Text("Az U-csöves manométer kitérése", "Deflection of the U-tube manometer"),
            formula,
            shown="mm",
        )
        calculation = Calculation([step], {**self.calculation.values, "rho_m": liquid})
        if not chosen and not 0 < abs(calculation["manometer"]) <= _LONGEST_MANOMETER:
            return None
        self.readings.assume(
            "Az U-cső mérőfolyadékának sűrűsége {liquid} kg/m³, a másik szára a légkörre nyitott; {leg}.",
            "The U-tube holds a liquid of {liquid} kg/m³, and its other leg is open to the air; {leg}.",
            liquid=float(liquid),
            leg=Text("a gázoszlop súlya elhanyagolható", "the weight of the gas is neglected")
            if is_gas
            else Text(
                "a nyitott szár szintje a belépés magasságában van",
                "the level in the open leg is at the height of the inlet",
            ),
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

    def flow_lines(self) -> list[Line]:
        """Where a velocity is given instead of the flow."""
        name, value = self.problem.flow
        if name == "q" or self.problem.unknown == "q":
            return []
        area = self.chain.placed[0 if name == "v" else -1].stretch.area
        step = Q.defined_as(given(FORM.fields[name]) * area)
        return Calculation([step], {name: value, area.key: self.calculation[area.key]}).lines()

    def worked_elements(self) -> list[tuple[int, Text, list[Line]]]:
        return presentation.worked_elements(self.chain, self.calculation)

    def iteration_table(self) -> ResultTable:
        number, unknown = self.reference.number, self.answer[0]
        columns = [
            words("step", Text("Lépés", "Step")),
            Quantity("assumed", f"λ_{{{number}}}"),
            RESISTANCE,
            Quantity("v", self.reference.stretch.velocity.symbol, "m/s"),
            unknown,
            REYNOLDS,
            Quantity("improved", Text("λ_új", "λ_new")),
            Quantity("change", "", "%", Text("Eltérés", "Change"), digits=2),
        ]

        def row(name: Item, value: float, state: State, improved: float | None, change: float | None) -> list[Item]:
            values, stretch = state.calculation, state.chain.placed[number - 1].stretch
            velocity, reynolds = values[stretch.velocity.key], values[stretch.reynolds.key]
            return [
                name,
                values.get(f"{number}.f"),
                self.closing(state)["resistance"],
                velocity,
                value,
                reynolds,
                improved,
                change,
            ]

        rows = [
            row(n, step.value, step.state, step.improved.get(number), 100 * step.change)
            for n, step in enumerate(self.hand_steps, 1)
        ]
        rows.append(row(Text("pontos", "converged"), self.root, self.state, None, None))
        return ResultTable(Text("Az iteráció lépései", "The steps of the iteration"), columns, rows, {len(rows) - 1})

    def data(self) -> dict[str, Any]:
        return {
            **{key: self.calculation[key] for key in ("q", "p_inlet", "z_inlet", "loss")},
            "unknown": self.problem.unknown,
            "manometer": self.manometer and self.manometer["manometer"],
            "elements": presentation.element_data(self.chain, self.calculation),
        }

    def tables(self) -> dict[str, ResultTable]:
        columns = [Q, *(replace(one, exact=False) for one in (P_IN, Z_IN)), Quantity("loss", "ΣΔp′", "Pa")]
        row: list[Item] = [self.calculation[column.key] for column in columns]
        if self.problem.unknown == "d":
            columns, row = [DIAMETER, *columns], [self.root, *row]
        return {
            "result": ResultTable(Text("Eredmény", "Result"), columns, [row]),
            "elements": presentation.element_table(
                self.chain, self.calculation, Text("Az elemek és veszteségeik", "The elements and their losses")
            ),
        }

    def charts(self, lang: str) -> dict[str, Chart]:
        moody = presentation.reading_chart(self.chain, self.calculation, lang)
        energy = presentation.energy_chart(self.chain, self.calculation, self.problem.from_tank, lang)
        return {"moody": moody, "energy": energy} if moody else {"energy": energy}

    def moody_points(self) -> list[tuple[float, float]]:
        return [
            (self.calculation[p.stretch.reynolds.key], self.calculation[p.key("f")]) for p in self.chain.placed if p.law
        ]

    def exercises(self, allowance: Mapping[str, float]) -> list[Exercise]:
        return [marking.exercise(self, allowance)]
