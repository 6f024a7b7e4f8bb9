"""A chart for the web page: drawn for a wide and for a narrow box, with what each point says and where its row is."""

import json
import statistics
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from markupsafe import Markup

from labreport._language.numerals import brief
from labreport._model.chart import Axis, Chart, Point, Row
from labreport._model.expressions import Quantity
from labreport._reading.readings import Readings
from labreport._spreadsheets.cells import parse_address

from .chart_svg import PHONE, SCREEN, Drawing, Layout, legend
from .markup import rich, with_exponents

_MOST_POINTS = 500  # more cannot be told apart, and wording them would hold up the results
_ANY_QUANTITY = Quantity("", "")


class LiveChart(NamedTuple):
    wide: Markup
    narrow: Markup
    legend: Markup
    points: str  # JSON, in which every text is escaped HTML


def live_chart(chart: Chart, readings: Readings, lang: str, with_values: bool = True) -> LiveChart:
    """Without values, a point tells only its series and its row."""

    def svg(layout: Layout) -> Markup:
        drawing = Drawing(chart, lang, layout)
        return Markup(drawing.svg.replace("<svg ", f'<svg data-plot="{list(drawing.plot)}" ', 1))

    points = json.dumps(list(_points(chart, readings, lang, with_values)), ensure_ascii=False, separators=(",", ":"))
    return LiveChart(svg(SCREEN), svg(PHONE), legend(chart), points)


def _points(chart: Chart, readings: Readings, lang: str, with_values: bool) -> Iterator[dict[str, Any]]:
    """Not a mark that only singles out a row's point. `at` is its place, as shares of the plot."""
    traces = [trace for trace in chart.series if trace.marker]
    if sum(len(trace.points) for trace in traces) > _MOST_POINTS:
        return
    of_rows = {point for trace in traces if trace.rows for point in trace.points}
    places = _row_places(readings) if of_rows else {}
    for trace in traces:
        rows: list[Row | None] = [*trace.rows] or [None] * len(trace.points)
        errors: list[Point] = [*trace.errors] or [(0, 0)] * len(trace.points)
        for (x, y), row, (dx, dy) in zip(trace.points, rows, errors, strict=True):
            if chart.holds((x, y)) and (row or (x, y) not in of_rows):
                yield {
                    "at": [round(chart.x.fraction(x), 4), round(chart.y.fraction(y), 4)],
                    "name": rich(trace.label),
                    "values": [_value(chart.x, x, dx, lang), _value(chart.y, y, dy, lang)] if with_values else [],
                    "row": places.get(row) if row else None,
                }


def _value(axis: Axis, value: float, error: float, lang: str) -> str:
    amount = _ANY_QUANTITY.with_spread(value, error, lang) if error > 0 else brief(value, lang, 4)
    return f"{rich(axis.label)} = {with_exponents(f'{amount} {axis.unit}'.rstrip())}"


def _row_places(readings: Readings) -> Mapping[Row, dict[str, object]]:
    """Where each row stands in the page's grid.

    A grid that was made from a file has just the `count` rows that were read, and the row is at its `index`. A typed
    one may have gaps too; it was written out line by line, so there the row is at its `line` below the header.
    """
    found: dict[Row, dict[str, object]] = {}
    for table, records in readings.tables.items():
        headers = (place.cell for places in readings.headers.get(table, {}).values() for place in places)
        top = max(map(_sheet_row, headers), default=0) + 1
        for index, record in enumerate(records):
            # A few of its values may be taken from a row above.
            own = statistics.multimode(_sheet_row(entry.cell) for entry in record.entries.values() if entry.cell)
            found[Row(table, record.number)] = {
                "table": table,
                "number": record.number,
                "count": len(records),
                "index": index,
                "line": max(own, default=top) - top,
            }
    return found


def _sheet_row(cell: str) -> int:
    return parse_address(cell.rpartition("!")[2])[0]
