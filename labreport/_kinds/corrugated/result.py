"""A corrugated-pipe sheet evaluated."""

import math
import statistics
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from labreport._kinds._rig.result import REYNOLDS, FrictionRig
from labreport._kinds._shared.common_fields import liquid_temperature, viscosity_source
from labreport._kinds._shared.kind import given
from labreport._language.text import Text
from labreport._model.calculation import Calculation, Line
from labreport._model.chart import Chart
from labreport._model.entry import Entry
from labreport._model.expressions import PI, Call, Quantity
from labreport._model.result_table import Item, ResultTable, words
from labreport._physics import friction, water
from labreport._physics.fitting import PowerFit, fit_power
from labreport._reading.readings import Readings

from . import charts
from .correlations import (
    CORRELATION_STEPS,
    CORRELATIONS,
    D_MEAN,
    WAVE,
    WAVE_CLASSES,
    D,
    plain_pipe_formulas,
    wave_class,
)
from .form import FORM, PRESETS, PROFILE, READINGS

_CRITICAL_REYNOLDS = 1700  # Allen's, for corrugated pipes
_USUAL_FRICTION = (0.015, 0.6)
_T, _L, _G, _MU = (given(FORM.fields[key]) for key in ("t", "L", "g", "mu"))
_H1, _H2, _FLOW = (given(READINGS.by_key[key]) for key in ("h1", "h2", "q"))
_RHO = Quantity("rho", "ρ", "kg/m³", Text("A víz sűrűsége", "Density of water"), Call("$ρ$", water.density, _T))
_NU = Quantity(
    "nu",
    "ν",
    "m²/s",
    Text("A kinematikai viszkozitás", "Kinematic viscosity"),
    Call("$ν$", water.kinematic_viscosity, _T),
)
_V = Quantity("v", "w", "m/s", Text("Az átlagsebesség", "Mean velocity"), replace(_FLOW, exact=False) / (D**2 * PI / 4))
_HEAD = Quantity("dh12", "ΔH", "m", Text("A veszteségmagasság", "Head loss"), _H1 - _H2, exact=True, shown="mm")
_DROP = Quantity("dp12", "Δp", "Pa", Text("A nyomásveszteség", "Pressure loss"), _HEAD * _RHO * _G, whole=True)
_F = Quantity(
    "f", "λ", "", Text("A csősúrlódási tényező", "Friction factor"), 2 * D * _DROP / (_L * _RHO * _V**2), positive=True
)


class Ranked(NamedTuple):
    """Deviations from the measured λ are relative."""

    key: str
    mean: float
    rms: float
    holds: bool


class Corrugated(FrictionRig):
    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self._fill_from_preset()
        constants = {field.key: readings.need(field.key) for field in PROFILE} | {"L": readings.need("L")}
        steps = self._fluid_steps(constants)
        self._check_profile(constants)
        self.uniformity = readings.number_or("U_s", 10)
        if not 1 <= self.uniformity <= 10:
            readings.refuse(
                "impossible-value",
                readings.entry("U_s").cell,
                "Az egyenletességi tényező 1 és 10 közötti szám.",
                "The uniformity factor is a number from 1 to 10.",
            )
        readings.stop_if_refused()
        from_heads = {"h1", "h2"} <= self.filled
        steps += [_V, REYNOLDS.defined_as(_V * D / _NU), *[_HEAD] * from_heads]
        if from_heads or "dh12" in self.filled:
            constants["g"] = readings.number_or("g", 9.81)
            steps.append(_DROP)
        self.profile = Calculation([D_MEAN, WAVE], constants)
        self.wave_class = wave_class(self.profile["E"])
        self.wave_name = WAVE_CLASSES[self.wave_class]
        self.preset = next(((name, one) for name, one in PRESETS.items() if self._has_sizes(one.sizes)), None)
        readings.assume(
            "A Daniels–Cleveland-képlet nem dimenziótlan, és a forrás nem adja meg d egységét; "
            "itt hüvelykben szerepel.",
            "The Daniels–Cleveland formula is not dimensionless and its source gives no unit for d; "
            "inches are assumed.",
        )
        readings.assume(
            "A hullámok gyűrűsek (Riley képletéhez).", "The corrugations are annular (for Riley's formula)."
        )
        self.work_rows([*steps, _F], constants)
        self._check_rows()
        self.check_fit()
        self.worked = self.chosen_row()
        self.results = [_V, REYNOLDS, _F]

    def _fill_from_preset(self) -> None:
        readings, name = self.readings, self.readings.text("preset")
        if not name:
            return
        readings.fields = dict(readings.fields)
        for field, size in zip(PROFILE, PRESETS[name].sizes, strict=True):
            if not readings.given(field.key):
                readings.fields[field.key] = [Entry(size / 1000, readings.entry(field.key).cell, size, "mm")]
                readings.assume(
                    "A meg nem adott méretek a {name} cső közölt méretei (Gergely).",
                    "Sizes not given are the published ones of the {name} pipe (Gergely).",
                    name=name,
                )

    def _has_sizes(self, millimetres: tuple[float, ...]) -> bool:
        return all(
            math.isclose(self.profile[field.key] * 1000, size, rel_tol=0.005)
            for field, size in zip(PROFILE, millimetres, strict=True)
        )

    def _fluid_steps(self, constants: dict[str, float]) -> list[Quantity]:
        readings = self.readings
        source = viscosity_source(readings, readings.number("rho") or 1000)
        constants |= {key: readings.need(key) for key in (source, "rho") if key and readings.given(key)}
        steps = [_RHO] * ("rho" not in constants) + {None: [_NU], "mu": [_NU.defined_as(_MU / _RHO)], "nu": []}[source]
        if "rho" not in constants or not source:
            constants["t"] = liquid_temperature(readings)
            readings.assume(
                "A víz meg nem adott jellemzői az IAPWS szerintiek.",
                "Properties of water that are not given are those of IAPWS.",
            )
        return steps

    def _check_profile(self, sizes: dict[str, float]) -> None:
        readings, depth = self.readings, (sizes["D"] - 2 * sizes["delta"] - sizes["d"]) / 2
        faults = (
            (
                depth <= 0,
                "D",
                Text("a külső átmérő legyen nagyobb, mint d + 2δ", "the outer diameter must exceed d + 2δ"),
            ),
            (
                sizes["sigma"] >= sizes["omega"],
                "sigma",
                Text("σ legyen kisebb az ω osztásnál", "σ must be less than the pitch ω"),
            ),
            (
                sizes["epsilon"] >= sizes["d"] / 2,
                "epsilon",
                Text("ε legyen kisebb a belső sugárnál", "ε must be less than the inner radius"),
            ),
        )
        for _, key, rule in (fault for fault in faults if fault[0]):
            readings.refuse(
                "impossible-value",
                readings.entry(key).cell,
                "Lehetetlen profil: {rule}.",
                "Impossible profile: {rule}.",
                rule=rule,
            )
        if depth > 0 and abs(sizes["epsilon"] / depth - 1) > 0.25:
            readings.warn(
                "implausible-value",
                readings.entry("epsilon").cell,
                "A hullámmagasság nem egyezik az átmérőkből adódó {depth} mm-rel. Ellenőrizze a méreteket.",
                "The wave height does not agree with the {depth} mm that the diameters give. Check the sizes.",
                depth=depth * 1000,
            )

    def _check_rows(self) -> None:
        implausible = 0
        for row in self.usable:
            if row["Re"] < friction.TURBULENT_FROM:
                self.flag(
                    row,
                    "laminar" if row["Re"] < _CRITICAL_REYNOLDS else "transitional",
                    ["q"],
                    "Re = {re}: az áramlás nem biztosan turbulens, az összefüggések pedig arra vonatkoznak.",
                    "at Re = {re} the flow is not surely turbulent, which the correlations assume.",
                    re=round(row["Re"]),
                )
            if not _USUAL_FRICTION[0] < row["f"] < _USUAL_FRICTION[1]:
                implausible += 1
                self.flag(
                    row,
                    "far-from-theory",
                    ["h1", "dh12", "dp12"],
                    "λ = {f} valószínűtlen. Ellenőrizze a leolvasást.",
                    "λ = {f} is implausible. Check the reading.",
                    f=row["f"],
                )
        if implausible * 2 > len(self.usable):
            self.readings.suspect_units()

    def predicted(self, reynolds: float) -> Calculation:
        return Calculation(CORRELATION_STEPS, {**self.profile.values, "Re": reynolds})

    def plain_pipe(self, reynolds: float) -> dict[Text, float]:
        return plain_pipe_formulas(reynolds, self.profile["epsilon"] / self.profile["d"], self.uniformity)

    @cached_property
    def power_fit(self) -> PowerFit | None:
        return fit_power([row["Re"] for row in self.usable], [row["f"] for row in self.usable])

    @cached_property
    def ranking(self) -> list[Ranked]:
        predictions = [(row["f"], self.predicted(row["Re"])) for row in self.usable]
        ranked = []
        for key, correlation in CORRELATIONS.items():
            if deviations := [value / measured - 1 for measured, one in predictions if (value := one.get(key))]:
                holds = all(correlation.holds(one.values) for _, one in predictions)
                ranked.append(
                    Ranked(
                        key, statistics.fmean(deviations), math.hypot(*deviations) / math.sqrt(len(deviations)), holds
                    )
                )
        return sorted(ranked, key=lambda one: one.rms)

    def colebrook_deviation(self) -> float | None:
        """The mean, in per cent, with the wave height as the roughness."""
        roughness = self.profile["epsilon"] / self.profile["d"]
        deviations = [
            friction.colebrook(row["Re"], roughness) / row["f"] - 1
            for row in self.usable
            if row["Re"] >= _CRITICAL_REYNOLDS
        ]
        return 100 * statistics.fmean(deviations) if deviations else None

    def correlation_lines(self) -> list[tuple[Text, list[Line]]]:
        """Each correlation worked at the Reynolds number of the worked row."""
        if not (reynolds := self.worked.get("Re")):
            return []
        calculation = self.predicted(reynolds)
        return [(one.name, calculation.lines(step.key for step in one.steps)) for one in CORRELATIONS.values()]

    def data(self) -> dict[str, Any]:
        rows = []
        for row in self.rows:
            predicted = self.predicted(row["Re"]).values if (row.get("Re") or 0) > 0 else {}
            values = {key: row.get(key) for key in ("q", "v", "Re", "f")}
            rows.append(
                {
                    "row": row.number,
                    **values,
                    "in_fit": row.usable,
                    "correlations": {key: predicted.get(key) for key in CORRELATIONS},
                }
            )
        power = self.power_fit
        return {
            "E": self.profile["E"],
            "D_ar": self.profile["D_ar"],
            "wave": self.wave_class,
            "rows": rows,
            "fit": self.fit_data(),
            "power_fit": power and power._asdict(),
            "ranking": [one._asdict() for one in self.ranking],
        }

    def tables(self) -> dict[str, ResultTable]:
        columns = [
            words("rank", "#"),
            words("name", Text("Összefüggés", "Correlation")),
            Quantity("rms", "", "", Text("Négyzetes eltérés", "RMS deviation"), digits=3, shown="%"),
            Quantity("mean", "", "", Text("Átlagos eltérés", "Mean deviation"), digits=3, shown="%"),
            words("remark", Text("Megjegyzés", "Remark")),
        ]
        rows: list[list[Item]] = [
            [rank, CORRELATIONS[one.key].name, one.rms, one.mean, "" if one.holds else CORRELATIONS[one.key].objection]
            for rank, one in enumerate(self.ranking, 1)
        ]
        ranking = ResultTable(Text("Az összefüggések rangsora", "The correlations, ranked"), columns, rows)
        return {"rows": self.main_table(self.results, self.worked), "fit": self.fit_table(), "ranking": ranking}

    def charts(self, lang: str) -> dict[str, Chart]:
        return charts.charts(self, lang)
