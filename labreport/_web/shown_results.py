"""The results as the student's page shows them: whole, or hidden from a student who is to work them out.

A bad reading must still be noticed at the rig. So with the results hidden, the chart keeps its points and curves but
loses the numbers on its axes, and the warnings lose only the numbers that are results.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any

from labreport._language.catalogue import decimal_mark
from labreport._marking.rubric import load_rubric
from labreport._model.chart import Axis, Chart, Trace
from labreport._model.expressions import Quantity
from labreport._report.pages import render_page
from labreport._report.protocol import protocol_html
from labreport._workflow.evaluation import Result

_FINDINGS = re.compile(r'<div class="computed[^>]*>.*?<ul>(.*?)</ul>', re.DOTALL)  # as parts/closing.html has them
_NUMBER = re.compile(r"(?<![\w.,])\d+(?:\xa0\d{3})*(?:[.,]\d+)?")
_TELLING_DIGITS = 3  # an answer with fewer earns no full points
_SAME = 0.005  # relative: what rounding to three digits can do

Amount = tuple[Quantity, float]


class _BareAxis(Axis):
    def ticks(self, lang: str) -> list[tuple[float, str]]:
        return []


def results_html(result: Result) -> str:
    context = {"tables": result._tables(), "charts": result._charts(), "sheet": result._outcome.readings}
    return render_page("web/results.html", result.sheet.lang, None, **context).html


def findings_html(result: Result) -> str:
    """The list with which the protocol ends, taken from it so that the two cannot differ."""
    protocol, _ = protocol_html(result._kind, result._outcome, result.sheet._source, None)
    found = _FINDINGS.search(protocol.decode())
    return found[1].strip() if found else ""


def hidden_results(result: Result, warnings: list[dict[str, Any]]) -> tuple[str, list[dict[str, Any]]]:
    """What stands in place of the results, and the warnings without them. A problem's chart would solve it."""
    lang, readings, charts = result.sheet.lang, result._outcome.readings, result._charts()
    chart = charts.get("close") or next(iter(charts.values()), None)
    answers = list(_answers(result))
    # The tables also hold what was looked up, such as a roughness, and the student needs the assumption that gives it.
    asked, values = _sizes(answers), _sizes([*answers, *_table_cells(result)])
    page = render_page(
        "web/hidden-results.html",
        lang,
        None,
        chart=_bare(chart) if chart and result._outcome.is_measured else None,
        assumptions=[_without(asked, assumption(lang), lang) for assumption in readings.assumptions],
        sheet=readings,
    )
    return page.html, [{**warning, "message": _without(values, warning["message"], lang)} for warning in warnings]


def _bare(chart: Chart) -> Chart:
    """Built anew from what is drawn, so that no value comes along unseen. The points keep their rows' numbers."""
    series = [
        Trace(
            trace.points,
            trace.label,
            trace.colour,
            trace.marker,
            trace.width,
            trace.dashed,
            trace.errors,
            trace.size,
            trace.rows,
        )
        for trace in chart.series
    ]
    numbers = [note for note in chart.notes if note.text.isdigit()]
    return Chart(chart.title, _BareAxis(*chart.x), _BareAxis(*chart.y), series, chart.bands, numbers, chart.height)


def _answers(result: Result) -> Iterator[Amount]:
    for exercise in result._kind.exercises(result._outcome, load_rubric(None).tolerance):
        yield from ((step, exercise.calculation[step.key]) for step, _ in exercise.all_answers())


def _table_cells(result: Result) -> Iterator[Amount]:
    for table in result._tables().values():
        for row in table.rows:
            cells = zip(table.columns, row, strict=True)
            yield from ((column, item) for column, item in cells if isinstance(item, float))


def _sizes(lines: Iterable[Amount]) -> list[float]:
    """Sorted; each in SI, and in the unit in which it is shown."""
    values = (size for quantity, value in lines for size in (value, quantity.in_shown_unit(value)))
    return sorted(abs(value) for value in values if math.isfinite(value))


def _without(values: list[float], text: str, lang: str) -> str:
    """With dots for each number that gives one of the sorted `values` away."""

    def shown(number: re.Match[str]) -> str:
        if len(re.sub(r"\D", "", number[0]).lstrip("0")) < _TELLING_DIGITS:
            return number[0]
        value = float(number[0].replace("\xa0", "").replace(decimal_mark(lang), ".").replace(",", ""))
        is_result = bisect_left(values, value * (1 - _SAME)) < bisect_left(values, value * (1 + _SAME))
        return "…" if is_result else number[0]

    return _NUMBER.sub(shown, text)
