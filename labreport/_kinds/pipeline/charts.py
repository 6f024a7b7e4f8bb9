"""The charts of a solved pipeline."""

from collections.abc import Sequence
from dataclasses import replace

from labreport._language.numerals import significant
from labreport._language.text import Text, joined, say, say_in
from labreport._model.calculation import Calculation
from labreport._model.chart import BLACK, BLUE, MARKERS, PALETTE, RED, Chart, Note, Point, Row, Trace, axis_for
from labreport._model.moody import moody_chart

from .balance import work
from .form import ELEMENTS, PUMP_CURVE
from .line import Chain, Placed
from .result import Pipeline


def charts(result: Pipeline, lang: str) -> dict[str, Chart]:
    found = {
        "pump": _pump_chart(result, lang),
        "moody": _reading_chart(result.chain, result.calculation, lang),
        "energy": _energy_chart(result.chain, result.calculation, result.problem.from_tank, lang),
    }
    return {key: chart for key, chart in found.items() if chart}


def _pump_chart(result: Pipeline, lang: str) -> Chart | None:
    """The head that the line asks of the pump at each flow, and what the pump gives."""
    values, pumps = result.calculation, result.chain.pumps
    if not pumps or not result.problem.unknown:
        return None
    curves, weight = [pump.element.curve for pump in pumps], values["rho"] * values["g"]
    most = max([1.3 * values["q"], *(curve.flows[1] for curve in curves if curve)])
    flows = [most * step / 40 for step in range(41)]
    static = (values["p_outlet"] - values["p_inlet"]) / weight + values["z_outlet"] - values["z_inlet"]

    def asked(q: float) -> float:
        return static + (work(replace(result.solved, flow=("q", q))).demand / weight if q else 0)

    def given(q: float) -> float:
        return sum(pump.element.curve.head(q) if pump.element.curve else pump.element.head or 0 for pump in pumps)

    point = (3600 * values["q"], given(values["q"]))
    series = [Trace([(3600 * q, asked(q)) for q in flows], say("system curve")(lang), BLUE, width=1.6)]
    if any(curves):
        series.append(Trace([(3600 * q, given(q)) for q in flows], say("pump curve")(lang), RED, width=1.6))
    if len(curves) == 1 and curves[0]:
        points = [(3600 * q, head) for q, head in curves[0].head.points]
        rows = [Row(PUMP_CURVE.key, record.number) for record in result.readings.records(PUMP_CURVE.key)]
        series.append(Trace(points, say("its given points")(lang), RED, "ring", rows=rows))
    label = say("operating point: {q} m³/h; {head} m", q=significant(point[0], lang), head=significant(point[1], lang))(
        lang
    )
    series.append(Trace([(0, point[1]), point, (point[0], -1e9)], "", BLACK, dashed=True, width=0.8))
    series.append(Trace([point], label, BLACK, "circle", size=3.6))
    heads = [static, 1.3 * point[1], *map(given, flows[:30])]
    axes = axis_for("$q_V$", [0, 3600 * most], unit="m³/h", zero=True), axis_for("$H$", heads, unit="m", zero=True)
    return Chart(say("The pump's operating point")(lang), *axes, series)


def element_list(numbers: Sequence[int]) -> Text:
    *first, last = (say_in("ordinal", "{n}", n=number) for number in numbers)
    return (
        say("elements {first} and {last}", first=joined(first), last=last)
        if first
        else say("element {n}", n=numbers[0])
    )


def _reading_chart(chain: Chain, calculation: Calculation, lang: str) -> Chart | None:
    """The Moody chart with each different reading marked, and guide lines to the axes."""
    readings: dict[Point, list[int]] = {}
    for placed in chain.placed:
        has_length = placed.element.type != "pipe" or placed.element.length
        if placed.law and has_length:
            readings.setdefault((calculation[placed.stretch.reynolds.key], calculation[placed.key("f")]), []).append(
                placed.number
            )
    series, notes = [], []
    for place, ((reynolds, factor), numbers) in enumerate(list(readings.items())[: len(PALETTE)]):
        colour = (RED, BLUE, *PALETTE[2:])[place]
        label = element_list(numbers[:6])(lang)
        label += f": Re = {significant(reynolds, lang)}, $λ$ = {significant(factor, lang)}"
        series.append(Trace([(1e-30, factor), (reynolds, factor), (reynolds, 1e-30)], "", colour, dashed=True, width=1))
        marker, rows = MARKERS[place % len(MARKERS)], [Row(ELEMENTS.key, numbers[0])]
        series.append(Trace([(reynolds, factor)], label, colour, marker, size=3.4, rows=rows))
        notes.append(Note((reynolds, factor), str(numbers[0]), "above", colour))
    title = say("The reading on the Moody chart")(lang)
    return moody_chart(lang, "λ", series, notes, title) if series else None


def _energy_chart(chain: Chain, calculation: Calculation, from_tank: bool, lang: str) -> Chart:
    """Both lines include ρgz, so they hold whatever way the pipe runs between its ends."""
    rho, has_length = calculation["rho"], any(placed.element.length for placed in chain.placed)

    def dynamic(placed: Placed) -> float:
        return rho / 2 * calculation[placed.stretch.velocity.key] ** 2

    at_start = 0 if from_tank else rho / 2 * calculation[chain.start.velocity.key] ** 2
    has_ends = calculation.get("p_inlet") is not None
    static = calculation["p_inlet"] + rho * calculation["g"] * calculation["z_inlet"] if has_ends else -at_start
    x, energy = 0.0, static + at_start
    total, pressure = [(x, energy)], [(x, static)]
    ends: dict[float, tuple[Point, list[str]]] = {}
    for placed in chain.placed:
        if placed.element.type == "pipe":
            total.append((x, energy))
            pressure.append((x, energy - dynamic(placed)))
        x += placed.element.length * placed.element.count if has_length else 1
        energy += (calculation.get(placed.key("rise")) or 0) - calculation[placed.loss.key]
        total.append((x, energy))
        pressure.append((x, energy - (0 if placed.element.type == "exit" else dynamic(placed))))
        if placed.element.type != "pipe":
            ends.setdefault(x, (total[-2], []))[1].append(str(placed.number))
    total.append((x, energy - (calculation.get("exit") or 0)))
    scale, unit = (1000, "kPa") if max(abs(y) for _, y in total + pressure) > 5000 else (1, "Pa")
    series = [
        Trace([(x, y / scale) for x, y in total], say("energy line")(lang) + ": $p + ρgz + ρv²/2$", RED, width=1.6),
        Trace([(x, y / scale) for x, y in pressure], say("pressure line")(lang) + ": $p + ρgz$", BLUE, dashed=True),
    ]
    along = say("Distance along the pipe") if has_length else say("Element number")
    x_axis = axis_for(along(lang), [0, x], unit="m" if has_length else "")._replace(whole=not has_length)
    y_axis = axis_for(
        (say("Pressure") if has_ends else say("Pressure, from the inlet's energy"))(lang),
        (y for one in series for _, y in one.points),
        unit=unit,
        zero=True,
    )
    notes = [Note((x, y / scale), ", ".join(numbers), "above") for (x, y), numbers in ends.values()]
    title = say("The energy and pressure lines; numbers mark the elements with local losses")
    return Chart(title(lang), x_axis, y_axis, series, notes=notes[:15], height=0.28)
