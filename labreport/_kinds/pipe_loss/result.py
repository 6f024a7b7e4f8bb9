"""A pipe-loss sheet evaluated: the rig it describes, its rows, and what they show."""

import re
import statistics
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from labreport._kinds._rig.result import REGIMES, FrictionRig, Row
from labreport._kinds._shared.common_fields import liquid_temperature, viscosity_source
from labreport._language.text import Text, quoted
from labreport._model.chart import Chart
from labreport._model.exercise import Exercise
from labreport._model.result_table import ResultTable
from labreport._physics import friction
from labreport._reading.readings import Readings

from . import charts, marking
from .steps import LE, RE, VISCOSITY_TABLE, ZETA, F, Q, Rig, V, interpolation_inputs, steps_for

_FAR_FROM_THEORY = 0.2
_ALL_OFF = 0.15  # heads in centimetres, read as millimetres, are about 0.2 off
_JSON_KEYS = ("q", "v", "Re", "f", "zeta", "le")


class PipeLoss(FrictionRig):
    viscosity_table = VISCOSITY_TABLE

    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.constants: dict[str, float | None] = {key: readings.need(key) for key in ("d", "l")}
        self.rig = self._rig()
        self.roughness = (readings.number("k") or 0) / (self.constants["d"] or 1)
        if self.roughness > 0.5:
            readings.refuse(
                "impossible-value",
                readings.entry("k").cell,
                "Az érdesség nem lehet nagyobb a cső sugaránál. Ellenőrizze a mértékegységet.",
                "The roughness cannot exceed the pipe's radius. Check its unit.",
            )
        readings.stop_if_refused()
        self.steps = steps_for(self.rig)
        self.work_rows(self.steps, self.constants)
        deviations = [deviation for row in self.usable if (deviation := self._check_row(row)) is not None]
        if deviations and statistics.median(deviations) > _ALL_OFF:
            readings.suspect_units()
        self.check_fit()
        self.worked = self.chosen_row()
        self.results = [Q, V, RE, F] + [ZETA, LE] * bool(self.rig.bend)
        if self.rig.flow == "q":
            self.results.remove(Q)

    def _source(self, *alternatives: str) -> str | None:
        return next((keys.split()[0] for keys in alternatives if self.filled.issuperset(keys.split())), None)

    def _rig(self) -> Rig:
        readings, constants = self.readings, self.constants
        flow, loss = self._source("h6 h7", "dh67", "V time", "q"), self._source("h1 h2", "dh12", "dp12")
        taps = self._taps()
        bend = self._source("h{} h{}".format(*taps), "dh23", "dp23")
        rho = constants["rho"] = readings.number_or("rho", 1000)
        if flow in ("h6", "dh67"):
            constants["C"] = readings.need("C")
        if loss != "dp12" or bend not in (None, "dp23"):
            constants["g"] = readings.number_or("g", 9.81)
        rho_m = constants["rho_m"] = readings.number("rho_m")
        other_liquid = 0 if rho_m is None or abs(rho_m / rho - 1) < 0.005 else 1 if rho_m > rho else -1
        if other_liquid:
            readings.assume(
                "A manométer U-csöves, bekötővezetékeit az áramló közeg tölti ki, "
                "ezért a két sűrűség különbsége számít.",
                "The manometer is a U-tube with its leads full of the flowing fluid, "
                "so the difference of the densities counts.",
            )
        constants["l_bend"] = readings.number("l_bend")
        if bend and not readings.given("l_bend"):
            readings.warn(
                "missing-value",
                readings.entry("l_bend").cell,
                "Az ív hossza hiányzik, ezért az ív veszteségtényezője nem számítható.",
                "The bend length is missing, so the bend's loss coefficient cannot be computed.",
            )
        return Rig(flow or "q", loss or "dp12", bend, taps, self._viscosity(rho), other_liquid)

    def _taps(self) -> tuple[int, int]:
        text = self.readings.text("bend_taps")
        taps = [int(digit) for digit in re.findall("[0-9]", text)] if text else [2, 3]
        if len(taps) == 2 and 1 <= taps[0] < taps[1] <= 7 and (not text or {f"h{tap}" for tap in taps} <= self.filled):
            return taps[0], taps[1]
        self.readings.refuse(
            "impossible-value",
            self.readings.entry("bend_taps").cell,
            "Az ív megcsapolásai: {found} nem két kitöltött oszlop száma. Az áramlás sorrendjében írja be, például: "
            "h4-h5.",
            "Taps of the bend: {found} does not name two filled columns. Type them in the order of flow, "
            "for example h4-h5.",
            found=quoted(text),
        )
        return 2, 3

    def _viscosity(self, rho: float) -> str:
        readings = self.readings
        if source := viscosity_source(readings, rho):
            self.constants[source] = readings.number(source)
            return source
        t = self.constants["t"] = liquid_temperature(readings)
        if not 940 < rho < 1060:
            readings.warn(
                "implausible-value",
                readings.entry("rho").cell,
                "Ez a sűrűség nem a vízé, a viszkozitás viszont igen. Ellenőrizze, vagy adja meg a viszkozitást is.",
                "This is not the density of water, but the viscosity is water's. Check it, or give the viscosity too.",
            )
        if VISCOSITY_TABLE[0][0] <= t <= VISCOSITY_TABLE[-1][0]:
            self.constants.update(interpolation_inputs(t))
            return "table"
        readings.warn(
            "outside-viscosity-table",
            readings.entry("t").cell,
            "{t} °C kívül esik a viszkozitástáblázaton (10–60 °C), "
            "ezért a viszkozitás az IAPWS-összefüggésből származik.",
            "{t} °C is outside the viscosity table (10–60 °C), so the viscosity comes from the IAPWS formulation.",
            t=t,
        )
        return "iapws"

    def deviation(self, row: Row) -> float:
        """Of the measured f from the Moody chart's, relative."""
        return row["f"] / friction.expected(row["Re"], self.roughness) - 1

    def _check_row(self, row: Row) -> float | None:
        """Warn about what is implausible, and give the size of the deviation where theory is sure of f."""
        if min(row.get("zeta") or 0, row.get("le") or 0) < 0:
            self.flag(
                row,
                "negative-zeta",
                [f"h{self.rig.taps[1]}", "dh23", "dp23"],
                "az íven kisebb a nyomásesés, mint amit a súrlódás egymaga okozna (ζ < 0). Ellenőrizze a leolvasást.",
                "the bend loses less than friction alone would (ζ < 0). Check the reading.",
            )
        if friction.regime(row["Re"]) == "transitional":
            self.flag(
                row,
                "transitional",
                ["h7", "dh67", "q", "V"],
                "átmeneti áramlás (Re = {re}); itt a csősúrlódási tényező bizonytalan.",
                "the flow is transitional (Re = {re}), where the friction factor is uncertain.",
                re=round(row["Re"]),
            )
            return None
        # A small head is read with a large relative error, which is no reason for suspicion.
        allowed = _FAR_FROM_THEORY + min(1e-3 / (row.get("dh12") or 1), 0.3)
        if abs(deviation := self.deviation(row)) <= allowed:
            return abs(deviation)
        self.flag(
            row,
            "far-from-theory",
            ["h2", "dh12", "dp12"],
            "f = {f}, ez {percent} %-kal tér el a várt {expected} értéktől. Ellenőrizze a leolvasást.",
            "f = {f} is {percent} % away from the expected {expected}. Check the reading.",
            f=row["f"],
            percent=round(100 * abs(deviation)),
            expected=row["f"] / (1 + deviation),
        )
        return abs(deviation)

    def data(self) -> dict[str, Any]:
        rows = [
            {"row": row.number, **{key: row.get(key) for key in _JSON_KEYS}, "in_fit": row.usable} for row in self.rows
        ]
        return {"nu": self.worked.get("nu"), "rows": rows, "fit": self.fit_data()}

    def tables(self) -> dict[str, ResultTable]:
        return {"rows": self.main_table(self.results, self.worked), "fit": self.fit_table()}

    def charts(self, lang: str) -> dict[str, Chart]:
        return charts.charts(self, lang)

    def exercises(self, allowance: Mapping[str, float]) -> list[Exercise]:
        return marking.exercises(self)

    def doubts(self) -> list[Text]:
        return marking.doubts(self)

    def deviation_from_blasius(self, row: Row) -> float | None:
        applies = friction.TURBULENT_FROM <= row["Re"] <= friction.BLASIUS_UP_TO
        return row["f"] / friction.blasius(row["Re"]) - 1 if applies else None

    @cached_property
    def findings(self) -> dict[str, Any]:
        """What the protocol says in words; deviations are in per cent."""
        rows = self.usable
        by_regime = {name: [row for row in rows if friction.regime(row["Re"]) == name] for name in REGIMES}
        blasius = [100 * value for row in rows if (value := self.deviation_from_blasius(row)) is not None]
        zetas, lengths = ([value for row in rows if (value := row.get(key)) is not None] for key in ("zeta", "le"))
        radius, angle = self.readings.number("R"), self.readings.number("angle")
        ratio = radius / self.readings.need("d") if radius else None
        mean_f = statistics.fmean(row["f"] for row in rows) if rows else 0
        angles = (
            ([angle] if angle else [90, 180]) if zetas and ratio and 0.5 <= ratio <= 50 and (angle or 90) <= 180 else []
        )
        return {
            "regimes": {REGIMES[name]: len(found) for name, found in by_regime.items() if found},
            "colebrook": _mean_and_largest([100 * self.deviation(row) for row in by_regime["turbulent"]]),
            "laminar": _mean_and_largest([100 * self.deviation(row) for row in by_regime["laminar"]]),
            "blasius": _mean_and_largest(blasius),
            "zeta": statistics.fmean(zetas) if zetas else None,
            "zeta_deviation": statistics.stdev(zetas) if len(zetas) > 1 else None,
            "le": statistics.fmean(lengths) if lengths else None,
            "radius_ratio": ratio,
            "handbook": {one: friction.bend_shape_loss(ratio or 1, one, mean_f) for one in angles},
            "suspect": [row.number for row in self.rows if row.suspect],
        }


def _mean_and_largest(deviations: list[float]) -> tuple[float, float] | None:
    return (statistics.fmean(deviations), max(map(abs, deviations))) if deviations else None
