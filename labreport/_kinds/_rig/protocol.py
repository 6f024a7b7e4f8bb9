"""What the protocols of the friction rigs share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from labreport._kinds._shared.kind import View, given
from labreport._language.text import say
from labreport._model.calculation import Calculation, Line
from labreport._model.expressions import Constant, Quantity, total
from labreport._model.result_table import ResultTable
from labreport._reading.records import Record

from . import result_tables
from .budget import BudgetLine, budget, budgeted_results
from .pipes import Pipe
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

    @property
    def budgeted_results(self) -> list[Quantity]:
        return budgeted_results(self.result)

    def budget(self) -> list[BudgetLine]:
        return budget(self.result)

    @property
    def has_bore_tolerance(self) -> bool:
        return "d" in self.result.worked.standard

    def fit_sums_table(self, pipe: Pipe | None = None) -> ResultTable:
        return result_tables.fit_sums_table(pipe or self.result.pipes[0])

    @property
    def fitted_pipes(self) -> list[Pipe]:
        """Those whose fit is worked; the table of fits has them all."""
        return [pipe for pipe in self.result.pipes if pipe.fit][:4]

    @property
    def has_repeats(self) -> bool:
        return any(row.record.entry(column.key).repeats for row in self.result.rows for column in row.columns)

    @property
    def worked_lines(self) -> list[Line]:
        """The means of repeated readings, and then the calculation."""
        row = self.result.worked
        return mean_lines(row.record, map(given, row.columns)) + row.calculation.lines()

    def given_once(self, keys: Iterable[str]) -> list[str]:
        return [key for key in keys if key not in self.result.varying]


def mean_lines(record: Record, columns: Iterable[Quantity]) -> list[Line]:
    """For the readings that were repeated."""
    lines = []
    for column in columns:
        if readings := [Constant(one.number or 0) for one in record.entry(column.key).repeats]:
            label = say("{name}: the mean of the repeated readings", name=column.label)
            mean = replace(column, label=label, formula=total(readings) / len(readings), exact=False)
            lines += Calculation([mean], {}).lines()
    return lines
