"""A chart as SVG with few nodes: one path for each series.

Matplotlib's import and its many-node SVG would take longer than all the rest of a protocol.
"""

import math
import re
from collections.abc import Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup

from labreport._language.text import plain
from labreport._model.chart import BLACK, Band, Chart, Marker, Note, Point, Trace

from .markup import Span, axis_title, rich, runs, text_runs, text_width

_TOP, _FONT, _SCRIPT = 20, 11.5, 0.72
_LEGEND_SIGNS = {"circle": "●", "ring": "○", "square": "■", "triangle": "▲", "diamond": "◆", "cross": "×"}
_NOTE_OFFSETS = {"right": (4, 3.2, 0.0), "left": (-4, 3.2, 1.0), "above": (0, -6, 0.5), "below": (0, 13, 0.5)}
_NUMBER = re.compile(r"[−0-9,.\xa0]+")
_ANCHORS = {0.5: "middle", 1: "end"}
_WIDEST_FONT = 1.27  # against ours: a phone has no Times
_INVISIBLE = 5e-4  # of the plot's size
_SHAPES = {
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "triangle": ((0, -1.3), (1.15, 0.8), (-1.15, 0.8)),
    "diamond": ((0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)),
}


class Layout(NamedTuple):
    """Sizes in the drawing's own units."""

    width: int
    left: int  # the least margin
    right: int  # the margin, if no labels stand in it
    label_margin: int  # if they do
    tallness: int  # of a plot whose `height` is 1
    tick_font: float
    note_font: float
    title_font: float
    script: float  # the size of an index, as a share
    has_minor_labels: bool
    is_in_browser: bool


PAGE = Layout(640, 58, 16, 48, 640, _FONT, 10, 12.5, _SCRIPT, has_minor_labels=True, is_in_browser=False)
SCREEN = PAGE._replace(label_margin=50, is_in_browser=True)
PHONE = Layout(310, 34, 14, 54, 580, 12, 12, 13, 0.9, has_minor_labels=False, is_in_browser=True)


def chart_svg(chart: Chart, lang: str) -> Markup:
    return Markup(Drawing(chart, lang, PAGE).svg) + legend(chart)


def legend(chart: Chart) -> Markup:
    """As HTML, which wraps by itself and is much cheaper for WeasyPrint than SVG text."""
    items: list[Trace | Band] = [*chart.series, *chart.bands]
    entries = " \xa0\xa0\xa0 ".join(dict.fromkeys(_legend_entry(item) for item in items if item.label))
    return Markup(f'<p class="legend">{entries}</p>')


def _legend_entry(item: Trace | Band) -> str:
    if isinstance(item, Band):
        sign, style = "█", ""
    elif item.marker:
        sign, style = _LEGEND_SIGNS[item.marker], ""
    else:
        sign, style = "\xa0" * 9, ' class="dashed"' if item.dashed else ' class="solid"'
    label = rich(item.label.replace(" ", "\xa0"))
    entry = f'<span{style} style="color:{item.colour}">{sign}</span>\xa0{label}'
    return f"<nobr>{entry}</nobr>" if "–" in item.label else entry


def label_svg(
    x: float,
    y: float,
    pieces: Sequence[Span],
    align: float = 0,
    size: float = _FONT,
    colour: str = "",
    script: float = _SCRIPT,
) -> str:
    """`align` is 0 for left, 0.5 for centred, 1 for right."""
    style = (f' font-size="{size}"' if size != _FONT else "") + (f' fill="{colour}"' if colour else "")
    # A number's width is known exactly, and WeasyPrint would make a PDF object of each anchored text.
    if len(pieces) == 1 and not pieces[0].style and not _NUMBER.fullmatch(pieces[0].text):
        anchor = f' text-anchor="{_ANCHORS[align]}"' if align else ""
        return f'<text x="{x:.1f}" y="{y:.1f}"{anchor}{style}>{escape(pieces[0].text)}</text>'
    # WeasyPrint anchors each tspan on its own, so mixed text is always set from its left end.
    spans, level = list[str](), 0.0
    for piece in pieces:
        wanted = {"sub": 0.22, "sup": -0.38}.get(piece.style, 0) * size
        attributes = (f' dy="{wanted - level:.1f}"' if wanted != level else "") + (
            f' font-size="{size * script:.1f}"' if wanted else ' font-style="italic"' if piece.style == "i" else ""
        )
        text = escape(piece.text).replace(" ", "&#160;")
        spans.append(f"<tspan{attributes}>{text}</tspan>" if attributes or spans else text)
        level = wanted
    return f'<text x="{x - align * size * text_width(pieces):.1f}" y="{y:.1f}"{style}>{"".join(spans)}</text>'


def _marker(marker: Marker, x: float, y: float, r: float) -> str:
    if marker == "cross":
        return f"M{x - r:.1f} {y - r:.1f}l{2 * r} {2 * r}m0 {-2 * r}l{-2 * r} {2 * r}"
    if marker in _SHAPES:
        return "M" + "L".join(f"{x + dx * r:.1f} {y + dy * r:.1f}" for dx, dy in _SHAPES[marker]) + "z"
    k = 4 * r / 3  # two cubic curves are round enough at this size, and cheaper to draw than arcs
    return f"M{x - r:.1f} {y:.1f}c0 {-k:.1f} {2 * r} {-k:.1f} {2 * r} 0c0 {k:.1f} {-2 * r} {k:.1f} {-2 * r} 0z"


def _corners(points: list[Point]) -> list[Point]:
    """Without the points that a straight line between their neighbours passes through anyway (Douglas and Peucker)."""
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    while spans and 2 < len(points) < 500:
        first, last = spans.pop()
        (x0, y0), (x1, y1) = points[first], points[last]
        length = math.hypot(x1 - x0, y1 - y0)
        offsets = [
            (abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)), place)
            for place, (x, y) in enumerate(points[first + 1 : last], first + 1)
        ]
        if offsets and max(offsets)[0] >= _INVISIBLE * length:
            kept.add(middle := max(offsets)[1])
            spans += [(first, middle), (middle, last)]
    return [points[place] for place in sorted(kept)] if 2 < len(points) < 500 else points


def _clip(a: Point, b: Point) -> tuple[Point, Point] | None:
    """The part of a segment inside the unit square (Liang and Barsky)."""
    start, end = 0.0, 1.0
    for origin, change in ((a[0], b[0] - a[0]), (a[1], b[1] - a[1])):
        if change:
            enter, leave = sorted((-origin / change, (1 - origin) / change))
            start, end = max(start, enter), min(end, leave)
        elif not -1e-9 <= origin <= 1 + 1e-9:
            return None

    def at(share: float) -> Point:
        return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])

    return (at(start), at(end)) if start <= end else None


class Drawing:
    def __init__(self, chart: Chart, lang: str, layout: Layout) -> None:
        self._chart, self._lang, self._layout = chart, lang, layout
        self._taken: list[tuple[float, float, float]] = []  # each label's left and right end, and its baseline
        self._y_ticks = chart.y.ticks(lang)
        em = layout.tick_font * (_WIDEST_FONT if layout.is_in_browser else 1)
        widths = (math.ceil(em * text_width(text_runs(label))) for _, label in self._y_ticks)
        self._left = max(layout.left, max(widths, default=0) + 6)
        self._width = layout.width - self._left - (layout.label_margin if chart.right_label else layout.right)
        self._height = round(chart.height * layout.tallness)
        self._bottom = _TOP + self._height
        body = [
            *map(self._band, chart.bands),
            self._axes(),
            *map(self._series, chart.series),
            *map(self._note, chart.notes),
        ]
        self.svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" viewBox="0 0 {layout.width} {self._bottom + 38}" '
            f'role="img" aria-label="{escape(plain(chart.title))}" '
            'font-family="Protocol, Protocol Reserve, Protocol Last, STIXGeneral, Times New Roman, serif" '
            f'font-size="{_FONT}" fill="{BLACK}">{"".join(body)}</svg>'
        )

    @property
    def plot(self) -> tuple[int, int, int, int]:
        """Its left, top, width and height."""
        return self._left, _TOP, self._width, self._height

    def _label(self, x: float, y: float, pieces: Sequence[Span], align: float, size: float, colour: str = "") -> str:
        """A browser's font is not known, so it aligns the text itself; and a label with no room is left out."""
        layout = self._layout
        if not layout.is_in_browser:
            return label_svg(x, y, pieces, align, size, colour, layout.script)
        width = size * _WIDEST_FONT * text_width(pieces)
        left = max(min(x - align * width, layout.width - width), 0)
        if any(
            left < end + 3 and start - 3 < left + width and abs(y - line) < size for start, end, line in self._taken
        ):
            return ""
        self._taken.append((left, left + width, y))
        text = label_svg(left + align * width, y, pieces, 0, size, colour, layout.script)
        return f'<g text-anchor="{_ANCHORS[align]}">{text}</g>' if align else text

    def _unit(self, point: Point) -> Point:
        return self._chart.x.fraction(point[0]), self._chart.y.fraction(point[1])

    def _place(self, unit: Point) -> Point:
        return self._left + unit[0] * self._width, self._bottom - unit[1] * self._height

    def _path(self, points: Sequence[Point]) -> str:
        commands, last = [], ""
        for a, b in pairwise(_corners([self._unit(point) for point in points])):
            if segment := _clip(a, b):
                start, end = ("{:.1f} {:.1f}".format(*self._place(point)) for point in segment)
                commands.append(f"L{end}" if start == last else f"M{start}L{end}")
                last = end
        return "".join(commands)

    def _band(self, band: Band) -> str:
        axis = self._chart.x if band.axis == "x" else self._chart.y
        low, high = max(axis.fraction(band.low), 0), min(axis.fraction(band.high), 1)
        if low >= high:
            return ""
        corners = ((low, 1), (high, 0)) if band.axis == "x" else ((0, high), (1, low))
        (left, top), (right, bottom) = map(self._place, corners)
        return f'<path d="M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}z" fill="{band.colour}"/>'

    def _axes(self) -> str:
        chart, layout, right = self._chart, self._layout, self._left + self._width
        grid, labels = {True: "", False: ""}, []
        for value, label in chart.x.ticks(self._lang):
            x, is_minor = self._left + chart.x.fraction(value) * self._width, chart.x.is_minor(label)
            grid[bool(label) and not is_minor] += f"M{x:.1f} {_TOP}V{self._bottom}"
            if label and (layout.has_minor_labels or not is_minor):
                y, size = (self._bottom + 10.0, 8.5) if is_minor else (self._bottom + 15.0, layout.tick_font)
                labels.append(self._label(x, y, text_runs(label), 0.5, size))
        for value, label in self._y_ticks:
            y, is_minor = self._bottom - chart.y.fraction(value) * self._height, chart.y.is_minor(label)
            grid[bool(label) and not is_minor] += f"M{self._left} {y:.1f}H{right}"
            if label and not is_minor:
                labels.append(self._label(self._left - 5, y + 3.7, text_runs(label), 1, layout.tick_font))
        titles = [
            (self._left + self._width / 2, self._bottom + 32, axis_title(chart.x.label, chart.x.unit), 0.5),
            (self._left - 30, _TOP - 9, axis_title(chart.y.label, chart.y.unit), 0),
            (right + 4, _TOP - 9, list(runs(chart.right_label)), 0),
        ]
        for x, y, pieces, align in titles:
            self._taken.clear()  # a title is never left out
            if pieces:
                labels.append(self._label(x, y, pieces, align, layout.title_font))
        return (
            f'<path d="{grid[False]}" fill="none" stroke="#d5d9de" stroke-width=".4"/>'
            f'<path d="{grid[True]}" fill="none" stroke="#aab1ba" stroke-width=".5"/>'
            f'<path d="M{self._left} {_TOP}H{right}V{self._bottom}H{self._left}z" fill="none" '
            f'stroke="{BLACK}" stroke-width=".9"/>'
        ) + "".join(labels)

    def _series(self, series: Trace) -> str:
        if series.marker is None:
            return _stroke(self._path(series.points), series)
        bars = "".join(
            self._path([(x - dx, y), (x + dx, y)]) + self._path([(x, y - dy), (x, y + dy)]) + self._caps(x, y, dy)
            for (x, y), (dx, dy) in zip(series.points, series.errors, strict=False)
        )
        inside = (unit for unit in map(self._unit, series.points) if 0 <= min(unit) <= max(unit) <= 1)
        marks = "".join(dict.fromkeys(_marker(series.marker, *self._place(unit), series.size) for unit in inside))
        drawn_bars = f'<path d="{bars}" fill="none" stroke="{series.colour}" stroke-width=".8"/>' if bars else ""
        return drawn_bars + _marks(marks, series)

    def _caps(self, x: float, y: float, dy: float) -> str:
        ends = [unit for unit in (self._unit((x, y - dy)), self._unit((x, y + dy))) if 0 <= min(unit) <= max(unit) <= 1]
        return "".join(f"M{left - 2.5:.1f} {top:.1f}h5" for left, top in map(self._place, ends))

    def _note(self, note: Note) -> str:
        if not self._chart.holds(note.point):
            return ""
        (x, y), (dx, dy, align) = self._place(self._unit(note.point)), _NOTE_OFFSETS[note.place]
        return self._label(x + dx, y + dy, text_runs(note.text), align, self._layout.note_font, note.colour)


def _stroke(path: str, series: Trace) -> str:
    dashes = ' stroke-dasharray="5 3"' if series.dashed else ""
    return (
        f'<path d="{path}" fill="none" stroke="{series.colour}" stroke-width="{series.width}"{dashes}/>' if path else ""
    )


def _marks(path: str, series: Trace) -> str:
    is_open = series.marker in ("ring", "cross")
    paint = f'fill="none" stroke="{series.colour}" stroke-width="1.1"' if is_open else f'fill="{series.colour}"'
    return f'<path class="points" d="{path}" {paint}/>' if path else ""
