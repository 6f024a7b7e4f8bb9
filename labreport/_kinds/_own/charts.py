"""The charts of a lab that a file defines."""

from collections.abc import Iterator, Sequence

from labreport._kinds._rig.chart_series import MOST_ERROR_BARS
from labreport._language.text import literal, pick, say
from labreport._model.chart import BLACK, BLUE, GREEN, GREY, MARKERS, PALETTE, RED, Chart, Point, Series, axis_for
from labreport._model.moody import moody_chart
from labreport._physics.fitting import log_steps

from .lab import Plot
from .result import OwnLab
from .result_tables import equation, in_a_sentence
from .series import Run

_MOST_IN_LEGEND = 12


def charts(result: OwnLab, lang: str) -> dict[str, Chart]:
    drawn = (_Drawing(result, plot, lang).chart() for plot in result.lab.plots)
    return {f"chart_{number}": chart for number, chart in enumerate(drawn, 1) if chart}


class _Drawing:
    def __init__(self, result: OwnLab, plot: Plot, lang: str) -> None:
        self._result, self._plot, self._lang = result, plot, lang
        self._log = "xy" if plot.on_moody else plot.log
        self._runs = [run for run in result.rows if self._point(run.get(plot.x.key), run.get(plot.y.key))]

    def _point(self, x: float | None, y: float | None) -> list[Point]:
        """In the units of the axes; none if it cannot be drawn."""
        if x is None or y is None:
            return []
        x, y = self._plot.x.in_shown_unit(x), self._plot.y.in_shown_unit(y)
        return [] if ("x" in self._log and x <= 0) or ("y" in self._log and y <= 0) else [(x, y)]

    def _points(self, runs: Sequence[Run], key: str = "") -> list[Point]:
        x, y = self._plot.x.key, key or self._plot.y.key
        return [point for run in runs for point in self._point(run.get(x), run.get(y))]

    def chart(self) -> Chart | None:
        plot, lang = self._plot, self._lang
        if not self._runs:
            return None
        series = [one for one in self._series() if one.points]
        x, y = (f"${pick(axis.symbol, lang)}$" for axis in (plot.x, plot.y))
        title = literal(plot.title) if plot.title else say("{name}: {y} against {x}", name=plot.y.label, x=x, y=y)
        if plot.on_moody:
            return moody_chart(lang, pick(plot.y.symbol, lang), series, title=title(lang))
        points = [point for one in series for point in one.points]
        xs, ys = [x for x, _ in points], [y for _, y in points]
        reach = (max(ys) - min(ys)) or abs(ys[0])
        for one in series:
            ys += [
                y + sign * min(dy, reach)
                for (_, y), (_, dy) in zip(one.points, one.errors, strict=False)
                for sign in (1, -1)
            ]
        return Chart(
            title(lang),
            axis_for(x, xs, "x" in self._log, pick(plot.x.table_unit, lang), zero=_reaches_zero(xs)),
            axis_for(y, ys, "y" in self._log, pick(plot.y.table_unit, lang), zero=_reaches_zero(ys)),
            series,
        )

    def _series(self) -> Iterator[Series]:
        result, plot, lang = self._result, self._plot, self._lang
        is_one = len(result.series) == 1
        for place, one in enumerate(result.series):
            runs = [run for run in self._runs if run.series is one and run.counts]
            colour = BLUE if is_one else PALETTE[place % len(PALETTE)]
            name = say("measured points") if is_one else literal(one.name if place < _MOST_IN_LEGEND else "")
            errors = [
                (plot.x.shown_scale * run.spread.get(plot.x.key, 0), plot.y.shown_scale * run.spread.get(plot.y.key, 0))
                for run in (runs if len(self._runs) <= MOST_ERROR_BARS else ())
            ]
            yield Series(self._points(runs), name(lang), colour, MARKERS[place % len(MARKERS)], errors=errors)
            if plot.fit and (curve := one.worked.curves.get(plot.fit.key)):
                low, high = curve.span
                xs = log_steps(low, high, 41) if low > 0 else [low + (high - low) * step / 40 for step in range(41)]
                points = [point for x in xs for point in self._point(x, curve(x))]
                yield Series(points, equation(plot.fit)(lang) if is_one else "", RED if is_one else colour)
            if plot.compare:
                label = in_a_sentence(plot.compare.label)(lang) if is_one else ""
                yield Series(
                    sorted(self._points(runs, plot.compare.key)), label, GREEN if is_one else colour, dashed=True
                )
            if plot.point:
                label = ", ".join(f"${pick(axis.symbol, lang)}$" for axis in plot.point)
                yield Series(
                    self._point(*(one.get(axis.key) for axis in plot.point)), label, BLACK, "diamond", size=3.6
                )
        if plot.compare and not is_one and (first := self._points(self._runs, plot.compare.key)[:1]):
            yield Series(first, in_a_sentence(plot.compare.label)(lang), BLACK, dashed=True)  # for the legend alone
        yield Series(
            self._points([run for run in self._runs if not run.counts]), say("points left out")(lang), GREY, "cross"
        )
        yield Series(self._points([result.worked]), say("worked row")(lang), RED, "ring", size=5.5)


def _reaches_zero(values: Sequence[float]) -> bool:
    """Nearly, so that the axis may as well begin there."""
    return 0 <= min(values) < 0.3 * max(values)
