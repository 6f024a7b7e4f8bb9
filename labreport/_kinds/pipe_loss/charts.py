"""The charts of a pipe-loss protocol."""

from typing import TYPE_CHECKING

from labreport._language.text import Text, pick, say
from labreport._model.chart import GREY, Chart, Note, Series, axis_for
from labreport._model.expressions import Quantity
from labreport._model.moody import close_view, moody_chart

from .steps import LE, ZETA

if TYPE_CHECKING:
    from .result import PipeLoss

_MOST_NUMBERED_POINTS = 12


def charts(outcome: "PipeLoss", lang: str) -> dict[str, Chart]:
    line = outcome.fit_series()
    title = Text("A mért pontok a Moody-diagramon", "The measured points on the Moody chart")(lang)
    found = {
        "moody": moody_chart(lang, "f", [*outcome.point_series(lang, "f", outcome.worked, 1.9), *line], title=title)
    }
    if points := outcome.point_series(lang, "f", outcome.worked):
        rows = [row for row in outcome.rows if row.get("f")] if len(outcome.rows) <= _MOST_NUMBERED_POINTS else []
        numbers = [Note((row["Re"], row["f"] + row.spread.get("f", 0)), str(row.number), "above") for row in rows]
        title = Text(
            "A Moody-diagram mért tartománya kinagyítva",
            "A close view of the measured part of the Moody chart",
        )(lang)
        found["close"] = close_view(lang, "f", [*line, *points], numbers, title)
    for quantity in (ZETA, LE):
        if outcome.findings[quantity.key] is not None:
            found[quantity.key] = _against_reynolds(outcome, quantity, lang)
    return found


def _against_reynolds(outcome: "PipeLoss", quantity: Quantity, lang: str) -> Chart:
    series = outcome.point_series(lang, quantity.key, outcome.worked)
    points = [point for one in series for point in one.points]
    tops = [y + dy for (_, y), (_, dy) in zip(series[0].points, series[0].errors, strict=False)]
    x = axis_for("Re", (x for x, _ in points))
    y = axis_for(
        f"${pick(quantity.symbol, lang)}$", [y for _, y in points] + tops, unit=pick(quantity.unit, lang), zero=True
    )
    mean = outcome.findings[quantity.key]
    line = Series([(x.low, mean), (x.high, mean)], Text("átlag", "mean")(lang), GREY, dashed=True, width=1)
    title = say("{label} a Reynolds-szám függvényében", "{label} against the Reynolds number", label=quantity.label)
    return Chart(title(lang), x, y, [line, *series], height=0.24)
