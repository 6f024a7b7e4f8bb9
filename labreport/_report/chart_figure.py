"""A chart as a matplotlib figure, for the Python API."""

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from labreport._language.text import plain
from labreport._model.chart import Axis, Chart

_MARKERS = {"circle": "o", "ring": "o", "square": "s", "triangle": "^", "diamond": "D", "cross": "x"}
_NOTE_PLACES = {
    "right": ((3, 0), "left", "center"),
    "left": ((-3, 0), "right", "center"),
    "above": ((0, 4), "center", "bottom"),
    "below": ((0, -4), "center", "top"),
}


def chart_figure(chart: Chart, lang: str) -> Figure:
    """Made without pyplot and without mathtext, so it is safe in threads and `$` stays text."""
    figure = Figure(figsize=(8, 8 * chart.height + 1.8), layout="constrained")
    axes = figure.add_subplot()
    for band in chart.bands:
        span = axes.axvspan if band.axis == "x" else axes.axhspan
        span(band.low, band.high, color=band.colour, label=plain(band.label), zorder=0)
    for series in (series for series in chart.series if series.points):
        xs, ys = zip(*series.points, strict=True)
        axes.plot(
            xs,
            ys,
            color=series.colour,
            label=plain(series.label),
            linewidth=series.width,
            linestyle="none" if series.marker else "--" if series.dashed else "-",
            marker=_MARKERS.get(series.marker or ""),
            markersize=1.7 * series.size,
            fillstyle="none" if series.marker == "ring" else "full",
        )
        if series.errors:
            across, up = zip(*series.errors, strict=True)
            axes.errorbar(xs, ys, up, across, fmt="none", ecolor=series.colour, elinewidth=0.8, capsize=2)
    for note in chart.notes:
        offset, horizontal, vertical = _NOTE_PLACES[note.place]
        axes.annotate(
            note.text,
            note.point,
            offset,
            textcoords="offset points",
            ha=horizontal,
            va=vertical,
            size=7,
            parse_math=False,
        )
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    for drawn, axis in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        ticks = axis.ticks(lang)
        drawn.set_ticks([value for value, label in ticks if label], [label for _, label in ticks if label], size=8)
        drawn.set_ticks([value for value, label in ticks if not label], minor=True)
        drawn.set_minor_formatter(NullFormatter())
        drawn.set_label_text(_title(axis), parse_math=False)
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    axes.set_title(plain(chart.title), size=10, wrap=True, parse_math=False)
    axes.grid(which="both", linewidth=0.3)
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=3, fontsize=8, frameon=False)
    return figure


def _title(axis: Axis) -> str:
    return plain(axis.label) + (f" [{axis.unit}]" if axis.unit else "")
