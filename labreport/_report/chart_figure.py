"""A chart as a matplotlib figure, for the Python API and for export."""

import textwrap
from collections.abc import Sequence
from io import BytesIO
from typing import Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from labreport._language.text import plain
from labreport._model.chart import Axis, Chart, Note, Trace

from .figure_text import write
from .markup import Span, axis_title, runs, text_runs, text_width

_WIDTH = 6.7  # inches: the text of an A4 page
_DPI = 300
_FONT, _SMALL_FONT = 10, 8  # pt
_LONGEST_TITLE = 100  # characters in a line
_LEGEND_WIDTH, _LEGEND_SIGN, _LEGEND_LINE = 52, 4.5, 0.19  # em, em, inches
_MARKERS = {"circle": "o", "ring": "o", "square": "s", "triangle": "^", "diamond": "D", "cross": "x"}
_NOTE_PLACES = {
    "right": ((3, 0), "left", "center"),
    "left": ((-3, 0), "right", "center"),
    "above": ((0, 4), "center", "bottom"),
    "below": ((0, -4), "center", "top"),
}


def chart_pictures(chart: Chart, lang: str) -> dict[Literal["png", "svg"], bytes]:
    figure, png, svg = chart_figure(chart, lang), BytesIO(), BytesIO()
    figure.savefig(png, format="png", dpi=_DPI, metadata={"Software": None})
    figure.savefig(svg, format="svg", metadata={"Creator": None, "Date": None})
    return {"png": png.getvalue(), "svg": svg.getvalue()}


def chart_figure(chart: Chart, lang: str) -> Figure:
    """Made without pyplot and without mathtext, so it is safe in threads and `$` stays text."""
    figure = Figure(figsize=(_WIDTH, _WIDTH * chart.height + 1.1), layout="constrained")
    axes = figure.add_subplot(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    drawn: list[tuple[str, Artist]] = [
        (trace.label, _trace(axes, trace, chart)) for trace in chart.series if trace.points
    ]
    for band in chart.bands:
        span = axes.axvspan if band.axis == "x" else axes.axhspan
        drawn.append((band.label, span(band.low, band.high, color=band.colour, linewidth=0, zorder=0)))
    _axis(axes.xaxis, chart.x, lang)
    _axis(axes.yaxis, chart.y, lang)
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high), axisbelow=True)
    axes.grid(which="major", color="#aab1ba", linewidth=0.4)
    axes.grid(which="minor", color="#d5d9de", linewidth=0.3)
    for note in chart.notes:
        if chart.holds(note.point):
            _note(axes, note)
    if chart.right_label:
        write(axes.text(1.01, 1.01, "", transform=axes.transAxes, va="bottom"), runs(chart.right_label), _FONT)
    lines = textwrap.wrap(plain(chart.title), _LONGEST_TITLE)
    write(axes.set_title("", pad=14), runs(chart.title) if len(lines) < 2 else [Span("\n".join(lines))], _FONT)
    _legend(figure, drawn)
    return figure


def _trace(axes: Axes, trace: Trace, chart: Chart) -> Artist:
    xs, ys = zip(*trace.points, strict=True)
    if trace.errors:
        across, up = zip(*trace.errors, strict=True)
        axes.errorbar(xs, ys, up, fmt="none", ecolor=trace.colour, elinewidth=0.6, capsize=2, capthick=0.6)
        axes.errorbar(xs, ys, None, across, fmt="none", ecolor=trace.colour, elinewidth=0.6)
    line_style = "--" if trace.dashed else "-"
    return axes.plot(
        xs,
        ys,
        color=trace.colour,
        label=plain(trace.label),
        linewidth=0.8 * trace.width,
        linestyle="none" if trace.marker else line_style,
        marker=_MARKERS.get(trace.marker or ""),
        markersize=1.4 * trace.size,
        markeredgewidth=0.8,
        fillstyle="none" if trace.marker == "ring" else "full",
        clip_on=not (trace.marker and all(map(chart.holds, trace.points))),  # a point on the frame is drawn whole
    )[0]


def _axis(drawn: DrawnAxis, axis: Axis, lang: str) -> None:
    ticks = axis.ticks(lang)
    labels = {value: label for value, label in ticks if label}
    drawn.set_ticks(list(labels), list(labels.values()))
    drawn.set_ticks([value for value, label in ticks if not label], minor=True)
    drawn.set_minor_formatter(NullFormatter())
    drawn.set_tick_params(which="minor", length=0)
    for text, label in zip(drawn.get_majorticklabels(), labels.values(), strict=True):
        write(text, text_runs(label), _SMALL_FONT - 1 if axis.is_minor(label) else _FONT - 1)
    drawn.labelpad = 6
    write(drawn.label, axis_title(axis.label, axis.unit), _FONT)


def _note(axes: Axes, note: Note) -> None:
    offset, horizontal, vertical = _NOTE_PLACES[note.place]
    text = axes.annotate(
        "", note.point, offset, textcoords="offset points", ha=horizontal, va=vertical, annotation_clip=False
    )
    text.set_color(note.colour)
    write(text, text_runs(note.text), _SMALL_FONT)


def _legend(figure: Figure, drawn: Sequence[tuple[str, Artist]]) -> None:
    """Each label once, in as many columns as fit. The figure grows by it, so that the plot keeps its height."""
    entries = {label: artist for label, artist in drawn if label}
    if not entries:
        return
    widest = max(text_width([Span(plain(label))]) for label in entries)
    columns = max(int(_LEGEND_WIDTH / (widest + _LEGEND_SIGN)), 1)
    # The labels are put in afterwards, as matplotlib would drop one that begins with an underscore.
    legend = figure.legend(
        list(entries.values()), ["-"] * len(entries), loc="outside lower center", ncols=columns, fontsize=9
    )
    legend.set_frame_on(False)
    for text, label in zip(legend.get_texts(), entries, strict=True):
        write(text, runs(label), _FONT - 1)
    figure.set_figheight(figure.get_figheight() + _LEGEND_LINE * -(-len(entries) // columns))
