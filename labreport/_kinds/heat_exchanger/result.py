"""A heat-exchanger sheet evaluated."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from labreport._kinds._rig.result import REGIMES
from labreport._kinds._shared.common_fields import refuse_temperature
from labreport._kinds._shared.kind import Outcome, given
from labreport._kinds._shared.resolution import last_digit, temperature_resolution
from labreport._language.text import Text
from labreport._model.calculation import Calculation
from labreport._model.chart import Chart
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words
from labreport._physics import friction
from labreport._reading.readings import Readings

from . import charts, marking
from .form import ANSWERS, GEOMETRY, LOG, STREAMS
from .state import State
from .steady import TEMPERATURES, steady_states, warn_of_state
from .steps import stream_lines
from .task import Task, task_elements

_LARGE_IMBALANCE = 0.1
_METER_RESOLUTION = 1e-4  # m³: the finest dial of a household water meter
_STREAM_KEYS = ("t_in", "t_out", "t_mid", "t_mean", "rho", "mu", "q", "area", "de", "v", "Re", "heat", "f", "loss")
_STATE_KEYS = ("heat", "imbalance", "lmtd", "UA", "U")
_STATE, _STREAM = words("state", Text("Állapot", "State")), words("stream", Text("Áram", "Stream"))


class HeatExchanger(Outcome):
    regimes, stream_names = REGIMES, STREAMS

    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.records = readings.records(LOG.key)
        self.geometry = self._geometry()
        self._check_temperatures()
        elements = task_elements(readings)
        readings.stop_if_refused()
        steady = steady_states(readings)
        readings.stop_if_refused()
        self.hot_in_jacket = readings.text("hot_side") == "jacket"
        self.is_parallel = readings.text("arrangement") == "parallel"
        self._state_assumptions()
        self.streams = stream_lines("hot", self.hot_in_jacket), stream_lines("cold", not self.hot_in_jacket)
        self.resolutions = self._resolutions()
        self.states = [State(one, self.streams, self.geometry, self.is_parallel, self.resolutions) for one in steady]
        for state in self.states:
            self._check_state(state)
        if any(warning.code == "imbalance" for warning in readings.warnings):
            readings.suspect_units()
        self.task = Task(readings, elements, self.states[0]) if elements else None
        least = [step for lines in self.streams for step in (lines.area, lines.de, lines.least_flow())]
        self.preliminary = Calculation(
            least, {**self.geometry, "rho": 1000, "mu": 1e-3, "critical": friction.LAMINAR_BELOW}
        )

    def _geometry(self) -> dict[str, float]:
        readings = self.readings
        if not any(field.key in readings.fields for field in GEOMETRY):
            readings.warn(
                "no-geometry",
                None,
                "A hőcserélő méretei hiányoznak, ezért csak a hőmérleg számítható, a Reynolds-szám nem.",
                "The exchanger's dimensions are missing, so only the heat balance is computed, "
                "not the Reynolds numbers.",
            )
            return {}
        sizes = {key: readings.need(key) for key in ("D", "d", "d_outer", "L")}
        pairs = (("d", "d_outer", "d"), ("d_outer", "D", "d_outer"), ("D", "D_outer", "D"))
        for inner, outer, blamed in pairs:
            if (readings.number(inner) or 0) >= (readings.number(outer) or float("inf")):
                readings.refuse(
                    "impossible-value",
                    readings.entry(blamed).cell,
                    "{inner} nem kisebb, mint ez: {outer}, {cell}. Javítsa azt, amelyik hibás.",
                    "{inner} is not less than this: {outer}, {cell}. Correct whichever is wrong.",
                    inner=readings.form.fields[inner].name,
                    outer=readings.form.fields[outer].name,
                    cell=readings.entry(outer).cell or "--set",
                )
        sizes["k"] = readings.number("k") or 0.0
        if sizes["k"] > min(sizes["d"], abs(sizes["D"] - sizes["d_outer"])) / 2:
            readings.refuse(
                "impossible-value",
                readings.entry("k").cell,
                "Az érdesség nagyobb a rés felénél. Ellenőrizze a mértékegységet.",
                "The roughness exceeds half the gap. Check its unit.",
            )
        return sizes | {"annulus": friction.annulus_constant(sizes["d_outer"] / sizes["D"])}

    def _check_temperatures(self) -> None:
        entries = (record.entry(key) for record in self.records for key in TEMPERATURES)
        for entry in [entry for entry in entries if not 0 <= (entry.number or 0) <= 100][:20]:
            refuse_temperature(self.readings, entry.cell, entry.number or 0)

    def _state_assumptions(self) -> None:
        readings = self.readings
        if not readings.given("hot_side"):
            readings.assume(
                "A meleg víz a belső csőben, a hideg a köpenyben áramlik.",
                "The hot water is in the tube, the cold in the jacket.",
            )
        if not readings.given("arrangement"):
            readings.assume("A hőcserélő ellenáramú.", "The exchanger runs in counterflow.")
        if self.geometry and not readings.given("k"):
            readings.assume(
                "A hőcserélő falai hidraulikailag simák.", "The exchanger's walls are hydraulically smooth."
            )
        readings.assume(
            "A víz jellemzői az IAPWS szerintiek, légköri nyomáson.",
            "The properties of water are those of IAPWS at 1 atm.",
        )

    def _resolutions(self) -> dict[str, float]:
        found = dict.fromkeys(TEMPERATURES, temperature_resolution(self.readings))
        for key in ("V1", "V2", "time1", "time2", "q1", "q2"):
            chosen, typed = self.readings.number(f"resolution_{key[:-1]}"), last_digit(self.records, LOG.by_key[key])
            found[key] = chosen if chosen is not None else min(typed, _METER_RESOLUTION) if key[0] == "V" else typed
        return found

    def _check_state(self, state: State) -> None:
        def warn(code: str, key: str, hu: str, en: str, **values: object) -> None:
            cell = state.records[-1].cell(key, key.replace("time", "q"))
            warn_of_state(self.readings, state.label, code, cell, hu, en, **values)

        values = state.calculation
        faults = (
            (values["hot.heat"] <= 0, "t1_out", Text("a meleg víz nem hűl le", "the hot water does not cool")),
            (
                values["cold.heat"] <= 0,
                "t2_out",
                Text("a hideg víz nem melegszik fel", "the cold water does not warm up"),
            ),
            (
                values.get("lmtd") is None,
                "t2_out",
                Text(
                    "az egyik végen a hideg víz nem hidegebb a melegnél",
                    "at one end the cold water is no colder than the hot",
                ),
            ),
        )
        for _, key, cause in (fault for fault in faults if fault[0]):
            warn(
                "impossible-temperatures",
                key,
                "lehetetlen hőmérsékletek: {cause}. Felcserélt oszlopok?",
                "impossible temperatures: {cause}. Are columns swapped?",
                cause=cause,
            )
        if abs(imbalance := values.get("imbalance") or 0) > _LARGE_IMBALANCE:
            warn(
                "imbalance",
                "t2_out",
                "a leadott és a felvett hőáram {percent} %-kal eltér. Ellenőrizze a leolvasásokat.",
                "the heat given off and the heat taken up differ by {percent} %. Check the readings.",
                percent=round(100 * abs(imbalance)),
            )
        for lines in self.streams:
            if state.regime(lines.stream) == "transitional":
                warn(
                    "transitional",
                    f"time{lines.number}",
                    "a {stream} oldalon az áramlás átmeneti (Re = {re}); itt a csősúrlódási tényező bizonytalan.",
                    "on the {stream} side the flow is transitional (Re = {re}), "
                    "where the friction factor is uncertain.",
                    stream=STREAMS[lines.stream],
                    re=round(values[lines.Re.key]),
                )

    def data(self) -> dict[str, Any]:
        states = [
            {
                "state": state.label,
                "readings": [record.number for record in state.records],
                **{
                    name: {key: state.get(f"{name}.{key}") for key in _STREAM_KEYS} | {"regime": state.regime(name)}
                    for name in STREAMS
                },
                **{key: state.get(key) for key in _STATE_KEYS},
            }
            for state in self.states
        ]
        least = {name: self.preliminary.get(f"{name}.least") for name in STREAMS}
        return {"states": states, "least_flow": least, "task": self.task and self.task.data()}

    def summary_quantities(self) -> list[Quantity]:
        """The lines of the handout's summary table, with symbols that suit either stream."""
        hot = self.streams[0]
        return [
            replace(getattr(hot, column.key), key=column.key, symbol=column.symbol)
            for column in ANSWERS.columns
            if column.numeric
        ]

    def log_table(self) -> ResultTable:
        filled = self.readings.columns[LOG.key]
        columns = [column for column in LOG.columns if column.numeric and column.key in filled]
        labels = {record.number: state.label for state in self.states for record in state.records}
        rows: list[list[Item]] = [
            [*(record.entry(c.key) for c in columns), labels.get(record.number, "")] for record in self.records
        ]
        marked = {place for place, record in enumerate(self.records) if record.number in labels}
        return ResultTable(Text("Mérési adatok", "Readings"), [*map(given, columns), _STATE], rows, marked)

    def tables(self) -> dict[str, ResultTable]:
        quantities = self.summary_quantities()
        streams: list[list[Item]] = [
            [state.label, STREAMS[name], *(state.get(f"{name}.{q.key}") for q in quantities)]
            for state in self.states
            for name in STREAMS
        ]
        keys = ["hot.heat", "cold.heat", "imbalance", "lmtd", "UA"] + ["U", "hot.loss", "cold.loss"] * bool(
            self.geometry
        )
        balance: list[list[Item]] = [[state.label, *map(state.get, keys)] for state in self.states]
        tables = {
            "log": self.log_table(),
            "streams": ResultTable(
                Text("Összefoglaló táblázat", "Summary table"), [_STATE, _STREAM, *quantities], streams
            ),
            "balance": ResultTable(
                Text("Hőmérleg és súrlódás", "Heat balance and friction"),
                [_STATE, *map(self.states[0].calculation.step, keys)],
                balance,
            ),
        }
        return tables | ({"task": self.task.table()} if self.task else {})

    def charts(self, lang: str) -> dict[str, Chart]:
        return charts.charts(self, lang)

    def moody_points(self) -> list[tuple[float, float]]:
        return [point for name in STREAMS for point in self.operating_points(name)]

    def operating_points(self, stream: str) -> list[tuple[float, float]]:
        return [
            (state.calculation[f"{stream}.Re"], state.calculation[f"{stream}.f"])
            for state in self.states
            if self.geometry
        ]

    def exercises(self, allowance: Mapping[str, float]) -> list[Exercise]:
        return marking.exercises(self, allowance)

    def doubts(self) -> list[Text]:
        return marking.doubts(self)
