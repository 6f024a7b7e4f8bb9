"""What the protocols of the friction rigs share."""

from collections.abc import Sequence
from typing import TypeVar

from labreport._kinds._shared.kind import View
from labreport._model.expressions import Quantity
from labreport._model.result_table import ResultTable

from . import result_tables
from .result import FrictionRig

AnyRig = TypeVar("AnyRig", bound=FrictionRig)


class RigView(View[AnyRig]):
    shares_a_tap = False  # between the straight run and the bend

    @property
    def reynolds_range(self) -> tuple[float, float]:
        values = [row["Re"] for row in self.result.usable]
        return min(values), max(values)

    @property
    def left_out(self) -> list[int]:
        return [row.number for row in self.result.rows if not row.usable]

    def uncertainty_table(self, results: Sequence[Quantity], most: int) -> ResultTable:
        return result_tables.uncertainty_table(self.result, results, most)

    def fit_sums_table(self) -> ResultTable:
        return result_tables.fit_sums_table(self.result)
