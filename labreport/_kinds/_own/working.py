"""A lab's lines worked on the numbers of one series of rows."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from labreport._model.calculation import attempt
from labreport._model.expressions import Quantity

from .curves import Curve, fit_curve
from .lab import Fit, Lab, Scope, Step

_SMALLEST, _LARGEST = 1e-60, 1e60  # beyond these a result is an overflow on its way


class Given(NamedTuple):
    """What the sheet gives for a row, or for all the rows of a series."""

    numbers: Mapping[str, float]
    choices: frozenset[str]
    counts: bool = True  # in means and fits


@dataclass
class Worked:
    """`inputs` also holds the means and the fits' coefficients."""

    inputs: dict[str, float]
    values: dict[str, float]
    lines: list[Quantity] = field(default_factory=list)  # those that have a value
    failed: list[Quantity] = field(default_factory=list)  # and those that have none, though their operands do
    lacking: dict[str, None] = field(default_factory=dict)  # the operands that the others lack

    def take(self, key: str, value: float) -> None:
        self.inputs[key] = self.values[key] = value

    def work(self, line: Quantity) -> None:
        if line.formula is None:
            return
        if lacking := [key for key in line.operands if key not in self.values]:
            self.lacking |= dict.fromkeys(lacking)
            return
        value = attempt(line.formula, self.values)
        if value is None or (value and not _SMALLEST < abs(value) < _LARGEST) or (line.positive and value <= 0):
            self.failed.append(line)
        else:
            self.lines.append(line)
            self.values[line.key] = float(value)


class WorkedSeries(NamedTuple):
    common: Worked
    rows: list[Worked]
    curves: dict[str, Curve]
    members: dict[str, list[int]]  # by mean and fit: the places of the rows in it


def work_series(lab: Lab, common: Given, rows: Sequence[Given]) -> WorkedSeries:
    def start(numbers: Mapping[str, float]) -> Worked:
        return Worked(dict(numbers), dict(numbers))

    series = WorkedSeries(start(common.numbers), [start({**common.numbers, **row.numbers}) for row in rows], {}, {})
    counted = [place for place, row in enumerate(rows) if row.counts]
    for item in lab.order:
        if isinstance(item, Fit):
            _fit(series, item, counted)
        elif item.mean_of:
            _mean(series, item, item.mean_of.key, counted)
        elif not all(key in series.curves and series.curves[key].has_peak for key in item.peaks):
            continue
        elif item.scope == Scope.ROW:
            for given, row in zip(rows, series.rows, strict=True):
                if item.key not in given.numbers:
                    row.work(item.line_for(common.choices | given.choices))
        else:
            series.common.work(line := item.line_for(common.choices))
            for row in series.rows if item.key in series.common.values else ():
                row.lines.append(line)
                row.values[item.key] = series.common.values[item.key]
    return series


def _share(series: WorkedSeries, key: str, value: float | None) -> None:
    for one in (series.common, *series.rows) if value is not None else ():
        one.take(key, value or 0.0)


def _mean(series: WorkedSeries, step: Step, key: str, counted: Sequence[int]) -> None:
    places = series.members[step.key] = [place for place in counted if key in series.rows[place].values]
    _share(series, step.key, statistics.fmean(series.rows[place].values[key] for place in places) if places else None)


def _fit(series: WorkedSeries, fit: Fit, counted: Sequence[int]) -> None:
    x, y, points = fit.x.key, fit.y.key, {}
    for place in counted:
        values = series.rows[place].values
        if x in values and y in values and (fit.model != "power" or min(values[x], values[y]) > 0):
            points[place] = values[x], values[y]
    series.members[fit.key] = list(points)
    if curve := fit_curve(fit.model, list(points.values())):
        series.curves[fit.key] = curve
        for letter, value in {**curve.coefficients, "r2": curve.r2}.items():
            _share(series, fit.coefficients[letter].key, value)
