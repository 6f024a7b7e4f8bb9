"""What an economic-diameter report shows."""

from labreport._kinds._shared.kind import View
from labreport._model.calculation import Line
from labreport._model.result_table import ResultTable

from . import result_tables
from .costs import load_steps
from .published import published_table
from .result import EconomicDiameter

_VALVE_DROPS = (20_000, 30_000)  # Pa: the most that a control valve should take


class EconomicDiameterView(View[EconomicDiameter]):
    article = "Fűtési hálózatok csőátmérőjének optimalizálása"
    given_keys = (
        *("energy_price", "growth", "years", "hours", "mode", "t", "material", "k"),
        *("cap", "eta_2", "eta_1", "eta_0"),
    )

    def first_load_lines(self) -> list[Line]:
        return self.result.worked.best.lines(step.key for step in load_steps(1, False))

    def load_table(self) -> ResultTable:
        return result_tables.load_table(self.result)

    @staticmethod
    def published_table() -> ResultTable:
        return published_table()

    def price_table(self) -> ResultTable:
        return result_tables.price_table(self.result)

    @property
    def has_limited_optimum(self) -> bool:
        return any(one.limit for one in self.result.optima)

    @property
    def gradients(self) -> list[float]:
        return [one.best["0.gradient"] for one in self.result.optima]

    @property
    def longest_circuits(self) -> list[float]:
        """The lengths of pipe that lose as much as the valve may."""
        return [drop / self.result.worked.best["0.gradient"] for drop in _VALVE_DROPS]

    @property
    def listed_name(self) -> str:
        name = self.result.worked.listed.name[:40]
        return f" ({name})" if name else ""
