"""A sheet of a lab that a file defines, evaluated."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from labreport._engine.agreement import agreements
from labreport._engine.fits import Curve
from labreport._engine.lab import Scope, Step
from labreport._engine.measurement import Measurement
from labreport._engine.places import Place, Run, Series
from labreport._engine.tables import shown_value
from labreport._lab_files.declaration import Declaration
from labreport._language.text import Text, Wording, pick
from labreport._model.chart import Point
from labreport._reading.readings import Readings


class OwnLab(Measurement):
    def __init__(self, declared: Declaration, readings: Readings) -> None:
        super().__init__(readings)
        self.declared = declared
        self.work(declared.lab)

    @cached_property
    def unprinted(self) -> set[str]:
        """The lines lifted out of formulas on which no printed result and no fit rests.

        They serve only a mistake, or a result that has no value on this sheet.
        """
        lab, places = self.lab, (self.whole, *self.series, *self.rows)
        needed = {axis.key for fit in lab.fits for axis in fit.axes}
        for step in reversed(lab.steps.values()):
            if step.key in needed or (step.field and any(place.get(step.key) is not None for place in places)):
                needed |= step.operands
        return {key for key, step in lab.steps.items() if not step.field and key not in needed}

    def moody_points(self) -> list[Point]:
        plot = next((plot for plot in self.declared.plots if plot.on_moody), None)
        pairs = ((run.get(plot.x.key), run.get(plot.y.key)) for run in self.rows if run.counts) if plot else ()
        return [(x, y) for x, y in pairs if x and y and min(x, y) > 0]

    def settings(self) -> tuple[Wording, list[float]]:
        drawn = [fit.x.key for fit in self.declared.fits] + [plot.x.key for plot in self.declared.plots]
        read = [given.key for given in self.columns if given.scope == Scope.ROW and given.field.numeric]
        columns = self.table.by_key
        key = next(
            key
            for key in (*drawn, *read)
            if key in columns and self.whole.get(key) is None and self.series[0].get(key) is None
        )
        return columns[key].name, [
            abs(value) for run in self.rows if run.usable and (value := run.get(key)) is not None
        ]

    def data(self) -> dict[str, Any]:
        lab, single = self.lab, self.single
        numbers = [value.key for value in lab.values if value.field.numeric]
        texts = [value.key for value in lab.values if not value.field.numeric]
        return {
            "values": self._values(single, [*numbers, *(step.key for step in lab.single_results)]),
            "texts": {key: single.entries[key].value if key in single.entries else None for key in texts},
            "uncertainty": _spreads(single, lab.single_results),
            "rows": list(map(self._row_data, self.rows)),
            "fits": {
                fit.key: _fit_data((self.whole if fit.scope == Scope.SHEET else single).curves.get(fit.key))
                for fit in self.declared.fits
            },
            "series": list(map(self._series_data, self.series)),
            "agreement": [agreement.as_json(self.readings.lang) for agreement in agreements(self)],
        }

    def _values(self, place: Place, keys: Iterable[str]) -> dict[str, object]:
        values = {key: shown_value(self, key, place) for key in keys}
        return {key: value(self.readings.lang) if isinstance(value, Text) else value for key, value in values.items()}

    def _row_data(self, run: Run) -> dict[str, Any]:
        lab = self.lab
        inputs = [*lab.readings, *(value for value in lab.values if value.key in self.varying)]
        return {
            "row": run.number,
            **{given.key: run.record.text(given.key) or None for given in inputs if not given.field.numeric},
            **self._values(run, (given.key for given in inputs if given.field.numeric)),
            **self._values(run, (step.key for step in lab.row_results)),
            "in_fit": run.counts,
            "uncertainty": _spreads(run, lab.row_results),
        }

    def series_results(self) -> list[Step]:
        """With those that would have one value for the sheet, but for a value that changes between the series."""
        differ = [step for step in self.lab.single_results if self.whole.get(step.key) is None]
        return [
            step
            for step in differ
            if step.scope == Scope.SERIES or any(series.get(step.key) is not None for series in self.series)
        ]

    def _series_data(self, series: Series) -> dict[str, Any]:
        results = self.series_results()
        own = [value for value in self.lab.values if value.scope == Scope.SERIES or value in self.telling]
        keys = [*(value.key for value in own if value.field.numeric), *(step.key for step in results)]
        fits = [fit for fit in self.declared.fits if fit.scope == Scope.SERIES]
        return {
            "name": pick(series.name, self.readings.lang),
            "rows": [run.number for run in series.rows],
            "values": self._values(series, keys),
            "uncertainty": _spreads(series, results),
            "fits": {fit.key: _fit_data(series.curves.get(fit.key)) for fit in fits},
        }


def _spreads(place: Place, steps: Iterable[Step]) -> dict[str, float | None]:
    return {step.key: None if step.is_reference else place.spread.get(step.key) for step in steps}


def _fit_data(curve: Curve | None) -> dict[str, float | None]:
    return {
        **{letter: curve.coefficients.get(letter) if curve else None for letter in "abc"},
        "r2": curve.r2 if curve else None,
        **{f"{letter}_error": curve.error(letter) if curve else None for letter in "abc"},
    }
