"""A pipe-loss sheet evaluated."""

from typing import Any

from labreport._kinds._rig.checks import check_fit, chosen_row
from labreport._kinds._rig.result import FrictionRig
from labreport._language.text import say
from labreport._reading.readings import Readings

from .apparatus import read_rig
from .checks import check_rows
from .steps import LE, RE, ZETA, F, Q, V, steps_for

_JSON_KEYS = ("q", "v", "Re", "f", "zeta", "le")


class PipeLoss(FrictionRig):
    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.constants: dict[str, float | None] = {key: readings.need(key) for key in ("d", "l")}
        self.rig = read_rig(readings, self.filled, self.constants)
        self.roughness = (readings.number("k") or 0) / (self.constants["d"] or 1)
        if self.roughness > 0.5:
            readings.refuse(
                "impossible-value",
                readings.entry("k").cell,
                say("The roughness cannot exceed the pipe's radius. Check its unit."),
            )
        readings.stop_if_refused()
        self.steps = steps_for(self.rig)
        self.work_rows(self.steps, self.constants)
        check_rows(readings, self.usable, self.rig, self.roughness)
        check_fit(readings, self.fit)
        self.worked = chosen_row(readings, self.rows)
        self.results = [V, RE, F] if self.rig.flow == "q" else [Q, V, RE, F]
        if self.rig.bend:
            self.results += [ZETA, LE]

    def values(self, key: str) -> list[float]:
        """Of the usable rows that have one."""
        return [value for row in self.usable if (value := row.get(key)) is not None]

    def data(self) -> dict[str, Any]:
        rows = [
            {"row": row.number, **{key: row.get(key) for key in _JSON_KEYS}, "in_fit": row.usable} for row in self.rows
        ]
        return {"nu": self.worked.get("nu"), "rows": rows, "fit": self.fit_data()}
