"""A measurement's points and fitted curves, as the traces of a chart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from labreport._language.text import literal, say
from labreport._model.chart import BLUE, GREY, MARKERS, PALETTE, RED, Point, Row, Trace
from labreport._model.expressions import Quantity
from labreport._physics.fitting import log_steps

from .fits import Curve
from .measurement import Measurement
from .places import Place, Run

MOST_ERROR_BARS = 60  # more would hide the points
_MOST_IN_LEGEND = 12
_CURVE_POINTS = 41


def rows_of(result: Measurement, places: Iterable[Place]) -> list[Row]:
    """None for series."""
    return [Row(result.table.key, place.number) for place in places if isinstance(place, Run)]


@dataclass(frozen=True)
class Plane:
    """The axes of one chart. Its points are in the units of the tables."""

    result: Measurement
    x: Quantity
    y: Quantity
    lang: str
    log: str = ""  # the axes that are logarithmic

    def point(self, x: float | None, y: float | None) -> list[Point]:
        """None if it cannot be drawn."""
        if x is None or y is None:
            return []
        x, y = self.x.in_shown_unit(x), self.y.in_shown_unit(y)
        return [] if ("x" in self.log and x <= 0) or ("y" in self.log and y <= 0) else [(x, y)]

    def points(self, places: Iterable[Place], key: str = "") -> list[Point]:
        """Of y, or of another quantity of its dimension."""
        return [point for place in places for point in self.point(place.get(self.x.key), place.get(key or self.y.key))]

    def colour(self, number: int, alone: str) -> str:
        """Of a series, by its place."""
        return alone if len(self.result.series) == 1 else PALETTE[number % len(PALETTE)]

    def trace(self, places: Sequence[Place], label: str, colour: str, number: int, size: float = 2.8) -> Trace:
        drawn = [place for place in places if self.points([place])]
        with_bars = drawn if len(self.result.rows) <= MOST_ERROR_BARS else []
        x, y = self.x, self.y
        errors = [
            (x.shown_scale * place.spread.get(x.key, 0), y.shown_scale * place.spread.get(y.key, 0))
            for place in with_bars
        ]
        marker = MARKERS[number % len(MARKERS)]
        return Trace(
            self.points(drawn), label, colour, marker, errors=errors, size=size, rows=rows_of(self.result, drawn)
        )

    def measured(self, size: float = 2.8) -> list[Trace]:
        """The runs of each series that count."""
        traces = []
        for number, series in enumerate(self.result.series):
            name = literal(series.name if number < _MOST_IN_LEGEND else "")
            label = name if len(self.result.series) > 1 else say("measured points")
            runs = [run for run in series.rows if run.counts]
            traces.append(self.trace(runs, label(self.lang), self.colour(number, BLUE), number, size))
        return traces

    def singled_out(self, size: float = 2.8) -> list[Trace]:
        left_out = [run for run in self.result.rows if not run.counts and self.points([run])]
        rows = rows_of(self.result, left_out)
        return [
            Trace(self.points(left_out), say("points left out")(self.lang), GREY, "cross", rows=rows),
            Trace(self.points([self.result.worked]), say("worked row")(self.lang), RED, "ring", size=size + 2.7),
        ]

    def curve(self, curve: Curve, label: str, colour: str) -> Trace:
        """Over its measured range only."""
        (low, high), last = curve.span, _CURVE_POINTS - 1
        evenly = [low + (high - low) * step / last for step in range(_CURVE_POINTS)]
        xs = log_steps(low, high, _CURVE_POINTS) if low > 0 else evenly
        return Trace([point for x in xs for point in self.point(x, curve(x))], label, colour)

    def fitted(self, key: str, equation: str) -> list[Trace]:
        """The curve of each series. Several need no legend, as they have the colours of their points."""
        label = equation if len(self.result.series) == 1 else ""
        return [
            self.curve(series.curves[key], label, self.colour(number, RED))
            for number, series in enumerate(self.result.series)
            if key in series.curves
        ]
