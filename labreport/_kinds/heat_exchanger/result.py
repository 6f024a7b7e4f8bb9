"""A heat-exchanger sheet evaluated."""

from typing import Any

from labreport._engine.common_fields import check_temperatures
from labreport._engine.outcome import Outcome
from labreport._engine.resolutions import THERMOMETER_RESOLUTION, last_digit, set_resolution
from labreport._engine.run_values import settle_run_values
from labreport._model.calculation import Calculation
from labreport._physics import friction
from labreport._reading.readings import Readings

from .apparatus import read_geometry, state_assumptions
from .checks import check_state
from .form import LOG, STREAMS
from .log import TEMPERATURES
from .state import State
from .steady import Steady, steady_states
from .steps import stream_lines
from .task import Task, task_elements

_METER_RESOLUTION = 1e-4  # m³: the finest dial of a household water meter
_FLOW_COLUMNS = ("V1", "V2", "time1", "time2", "q1", "q2", "mass_flow1", "mass_flow2")
_STREAM_KEYS = ("t_in", "t_out", "t_mid", "t_mean", "rho", "mu", "q", "area", "de", "v", "Re", "heat", "f", "loss")
_STATE_KEYS = ("heat", "imbalance", "lmtd", "UA", "U", "effectiveness", "NTU")


class HeatExchanger(Outcome):
    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.records = readings.records(LOG.key)
        self.geometry = read_geometry(readings)
        if not self.geometry:
            readings.ignore_fields("k")
        self.varying = settle_run_values(readings, LOG)
        check_temperatures(readings, (record.entry(key) for record in self.records for key in TEMPERATURES))
        elements = task_elements(readings)
        readings.stop_if_refused()
        steady = steady_states(readings)
        readings.stop_if_refused()
        self.hot_in_jacket = readings.text("hot_side") == "jacket"
        self.is_parallel = readings.text("arrangement") == "parallel"
        state_assumptions(readings, bool(self.geometry))
        self.streams = stream_lines("hot", self.hot_in_jacket), stream_lines("cold", not self.hot_in_jacket)
        self.resolutions = self._resolutions()
        stated = {key: size for key in self.geometry if (size := readings.entry(key).stated_uncertainty)}
        self.states = [
            State(one, self.streams, self.geometry, self._is_parallel(one), self.resolutions, stated) for one in steady
        ]
        for state in self.states:
            check_state(readings, state)
        if any(warning.code == "imbalance" for warning in readings.warnings):
            readings.suspect_units()
        self.task = Task(readings, elements, self.states[0]) if elements else None
        least = [step for lines in self.streams for step in (lines.area, lines.de, lines.least_flow())]
        self.preliminary = Calculation(
            least, {**self.geometry, "rho": 1000, "mu": 1e-3, "critical": friction.LAMINAR_BELOW}
        )

    def is_near_jump(self) -> bool:
        return self.task is not None and self.task.chain.is_near_jump(self.task.calculation, friction.chart_law)

    def _is_parallel(self, steady: Steady) -> bool:
        return (
            steady.records[0].text("arrangement") == "parallel" if "arrangement" in self.varying else self.is_parallel
        )

    def _resolutions(self) -> dict[str, float]:
        found = dict.fromkeys(TEMPERATURES, set_resolution(self.readings, "resolution_t", THERMOMETER_RESOLUTION) or 0)
        keys = [key for key in _FLOW_COLUMNS if key in self.readings.columns[LOG.key]]
        self.readings.ignore_fields(
            *(f"resolution_{name}" for name in ("V", "time", "q") if name not in [key[:-1] for key in keys])
        )
        for key in keys:
            chosen, typed = self.readings.number(f"resolution_{key[:-1]}"), last_digit(self.records, LOG.by_key[key])
            if key.startswith("V"):
                typed = min(typed, _METER_RESOLUTION)
            found[key] = typed if chosen is None else chosen
        return found

    def data(self) -> dict[str, Any]:
        states = [
            {
                "state": state.label,
                "arrangement": "parallel" if state.is_parallel else "counter",
                "readings": [record.number for record in state.records],
                **{
                    name: {key: state.get(f"{name}.{key}") for key in _STREAM_KEYS}
                    | {
                        "regime": state.regime(name),
                        "uncertainty": {key: state.spread.get(f"{name}.{key}") for key in _STREAM_KEYS},
                    }
                    for name in STREAMS
                },
                **{key: state.get(key) for key in _STATE_KEYS},
                "uncertainty": {key: state.spread.get(key) for key in _STATE_KEYS},
            }
            for state in self.states
        ]
        least = {name: self.preliminary.get(f"{name}.least") for name in STREAMS}
        return {"states": states, "least_flow": least, "task": self.task and self.task.data()}

    def moody_points(self) -> list[tuple[float, float]]:
        return [point for name in STREAMS for point in self.operating_points(name)]

    def operating_points(self, stream: str) -> list[tuple[float, float]]:
        return [
            (state.calculation[f"{stream}.Re"], state.calculation[f"{stream}.f"])
            for state in self.states
            if self.geometry
        ]
