"""One steady state worked out."""

import math
import statistics
from collections.abc import Mapping
from functools import cached_property

from labreport._model.calculation import Calculation, Line, reading_uncertainty
from labreport._model.expressions import Quantity
from labreport._physics import friction

from .steady import Reading, Steady, flow_reading, reading_value
from .steps import StreamLines, balance_steps

_FLOW_KEYS = ("t_mean", "rho", "mu", "area", "de", "v", "Re")


class State:
    """`resolutions` is keyed by the log's columns; `geometry` is empty if the sheet gives none."""

    def __init__(
        self,
        steady: Steady,
        streams: tuple[StreamLines, StreamLines],
        geometry: Mapping[str, float],
        is_parallel: bool,
        resolutions: Mapping[str, float],
    ) -> None:
        self.label, self.records = steady
        self.streams = streams
        self._standard: dict[str, float] = {}
        mean_steps: list[Quantity] = []
        inputs = dict(geometry)
        for lines in streams:
            for quantity, readings, resolution in self._readings(lines, resolutions):
                step, more = lines.mean(quantity, readings)
                mean_steps.append(step)
                inputs |= more
                self._standard[quantity.key] = _uncertainty_of_mean(readings, resolution)
        flow_steps = [getattr(lines, key) for lines in streams for key in _FLOW_KEYS]
        self.flows = Calculation(mean_steps + flow_steps, inputs)
        hot, cold = streams
        ends = [
            self.flows[a.key] - self.flows[b.key]
            for a, b in zip((hot.t_in, hot.t_out), (cold.t_in, cold.t_out)[:: 1 if is_parallel else -1], strict=True)
        ]
        self._balance = [step for lines in streams for step in (lines.cp, lines.heat)]
        self._balance += balance_steps(hot, cold, is_parallel, math.isclose(*ends, rel_tol=1e-6))
        steps, inputs = (
            flow_steps + self._balance,
            dict(geometry) | {step.key: self.flows[step.key] for step in mean_steps},
        )
        for lines in streams:
            if reynolds := self.flows.get(lines.Re.key):
                roughness = geometry["k"] / self.flows[lines.de.key]
                inputs[f"{lines.stream}.solved"] = friction.expected(reynolds, roughness)
                steps += lines.friction(reynolds < friction.LAMINAR_BELOW, roughness > 0)
        self.calculation = Calculation(steps, inputs)

    def _readings(
        self, lines: StreamLines, resolutions: Mapping[str, float]
    ) -> list[tuple[Quantity, list[Reading], tuple[float, ...]]]:
        i, found = lines.number, []
        for quantity, key in ((lines.t_in, f"t{i}_in"), (lines.t_out, f"t{i}_out"), (lines.t_mid, f"t{i}_mid")):
            values: list[Reading] = [(value,) for record in self.records if (value := record.value(key)) is not None]
            if values:
                found.append((quantity, values, (resolutions[key],)))
        flows = [reading for record in self.records if (reading := flow_reading(record, i))]
        keys = ("V", "time") if flows[0][1:] else ("q",)
        return [*found, (lines.q, flows, tuple(resolutions[f"{key}{i}"] for key in keys))]

    def get(self, key: str) -> float | None:
        return self.calculation.get(key)

    @cached_property
    def spread(self) -> dict[str, float]:
        return self.calculation.uncertainties(self._standard)

    def regime(self, stream: str) -> friction.Regime | None:
        reynolds = self.get(f"{stream}.Re")
        return friction.regime(reynolds) if reynolds else None

    def stream_lines(self, stream: str) -> list[Line]:
        """The area and the equivalent diameter are the same in every state, and are worked beforehand."""
        keys = ("t_in", "t_out", "t_mid", "q", "t_mean", "rho", "mu", "v", "Re")
        return self.flows.lines(f"{stream}.{key}" for key in keys)

    def balance_lines(self) -> list[Line]:
        return self.calculation.lines(step.key for step in self._balance)

    def friction_lines(self) -> list[Line]:
        return self.calculation.lines(f"{lines.stream}.{key}" for lines in self.streams for key in ("f", "loss"))


def _uncertainty_of_mean(readings: list[Reading], resolutions: tuple[float, ...]) -> float:
    """The scatter of the mean, and the resolution, which repeating a steady reading does not average away."""
    values = [reading_value(reading) for reading in readings]
    scatter = statistics.stdev(values) / math.sqrt(len(values)) if len(values) > 1 else 0.0
    if len(resolutions) == 1:
        return math.hypot(scatter, reading_uncertainty(resolutions[0]))
    relative = math.hypot(
        *(reading_uncertainty(size) / value for size, value in zip(resolutions, readings[0], strict=True))
    )
    return math.hypot(scatter, relative * statistics.fmean(values))
