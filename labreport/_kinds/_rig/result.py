"""What the rigs that measure a friction factor share: their rows and the fitted line."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from labreport._kinds._shared.common_fields import RUN
from labreport._kinds._shared.kind import Outcome, given
from labreport._kinds._shared.resolution import last_digit, temperature_resolution
from labreport._language.text import say
from labreport._model.calculation import Calculation, reading_uncertainty
from labreport._model.expressions import Quantity
from labreport._physics.fitting import LineFit, fit_line
from labreport._reading.readings import Readings

from .checks import excluded_rows, has_flow_and_loss, is_complete
from .fit_lines import FIT_STEPS
from .row import Row


class FrictionRig(Outcome):
    """Rows that each give Re and f, and the line f = a·Re + b through the usable ones."""

    rows: list[Row]
    worked: Row
    results: list[Quantity]  # the computed columns of the main table

    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.table = readings.form.tables[0]
        self.records = readings.records(self.table.key)
        self.filled = readings.columns.get(self.table.key, set())
        self.read_columns = [
            column
            for column in self.table.columns
            if column.key in self.filled and column is not RUN and not column.is_answer(self.filled)
        ]
        self.excluded = excluded_rows(readings, self.records)
        self.resolutions: list[tuple[Quantity, float]] = []

    def work_rows(self, steps: Sequence[Quantity], constants: Mapping[str, float | None]) -> None:
        used = {key for step in steps for key in step.operands}
        standard = self._standard_uncertainties(used)
        self.rows = []
        for record in self.records:
            inputs = {**constants, **{column.key: record.value(column.key) for column in self.read_columns}}
            row = Row(record, Calculation(steps, inputs), self.read_columns, standard)
            row.usable = (
                is_complete(self.readings, row, used)
                and has_flow_and_loss(self.readings, row)
                and record.number not in self.excluded
            )
            self.rows.append(row)
        if self.excluded:
            self.readings.assume(
                say(
                    "Rows left out of the fit at the user's request: {rows}.",
                    rows=", ".join(map(str, sorted(self.excluded))),
                )
            )

    def _standard_uncertainties(self, used: set[str]) -> dict[str, float]:
        resolutions: dict[str, float] = {}
        listed: dict[str, tuple[Quantity, float]] = {}
        for column in (column for column in self.read_columns if column.key in used):
            quantity = given(column)
            name = {"m": "resolution", "Pa": "resolution_p"}.get(str(quantity.unit), f"resolution_{column.key}")
            chosen = self.readings.number(name)
            if chosen is None:
                chosen = 1e-3 if name == "resolution" else last_digit(self.records, column)
            resolutions[column.key] = chosen
            symbol = "h" if name == "resolution" else column.symbol
            listed[str(symbol)] = replace(quantity, symbol=symbol, shown=column.unit), chosen
        if "t" in used:
            resolutions["t"] = temperature_resolution(self.readings)
            listed["t"] = given(self.readings.form.fields["t"]), resolutions["t"]
        self.resolutions = list(listed.values())
        return {key: reading_uncertainty(resolution) for key, resolution in resolutions.items()}

    @cached_property
    def usable(self) -> list[Row]:
        return [row for row in self.rows if row.usable]

    @cached_property
    def fit(self) -> LineFit | None:
        return fit_line([row["Re"] for row in self.usable], [row["f"] for row in self.usable])

    def fit_data(self) -> dict[str, Any]:
        return {key: getattr(self.fit, key, None) for key in ("a", "b", "r2", "a_error", "b_error")}

    def moody_points(self) -> list[tuple[float, float]]:
        return [(row["Re"], row["f"]) for row in self.usable]

    def fit_sums(self) -> dict[str, float]:
        points = self.moody_points()
        terms = {
            "x": (x for x, _ in points),
            "y": (y for _, y in points),
            "xx": (x * x for x, _ in points),
            "xy": (x * y for x, y in points),
        }
        return {"n": float(len(points)), **{key: math.fsum(values) for key, values in terms.items()}}

    def fit_calculation(self) -> Calculation:
        assert self.fit
        residuals = {"residual": self.fit.residual_sum, "total": self.fit.total_sum, "spread": self.fit.x_spread}
        return Calculation(FIT_STEPS, {**self.fit_sums(), **residuals})
