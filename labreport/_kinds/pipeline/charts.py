"""The charts of a solved pipeline."""

from labreport._language.numerals import significant
from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._model.chart import BLUE, MARKERS, PALETTE, RED, Chart, Note, Point, Series, axis_for
from labreport._model.moody import moody_chart

from .line import Chain, Placed
from .result import Pipeline


def charts(result: Pipeline, lang: str) -> dict[str, Chart]:
    moody = _reading_chart(result.chain, result.calculation, lang)
    energy = _energy_chart(result.chain, result.calculation, result.problem.from_tank, lang)
    return {"moody": moody, "energy": energy} if moody else {"energy": energy}


def _reading_chart(chain: Chain, calculation: Calculation, lang: str) -> Chart | None:
    """The Moody chart with each different reading marked, and guide lines to the axes."""
    readings: dict[Point, list[int]] = {}
    for placed in chain.placed:
        if placed.element.has_friction and (placed.element.type != "pipe" or placed.element.length):
            readings.setdefault((calculation[placed.stretch.reynolds.key], calculation[placed.key("f")]), []).append(
                placed.number
            )
    series, notes = [], []
    for place, ((reynolds, factor), numbers) in enumerate(list(readings.items())[: len(PALETTE)]):
        colour = (RED, BLUE, *PALETTE[2:])[place]
        label = say("element {n}", n=", ".join(map(str, numbers[:6])))(lang)
        label += f": Re = {significant(reynolds, lang)}, $λ$ = {significant(factor, lang)}"
        series.append(
            Series([(1e-30, factor), (reynolds, factor), (reynolds, 1e-30)], "", colour, dashed=True, width=1)
        )
        series.append(Series([(reynolds, factor)], label, colour, MARKERS[place % len(MARKERS)], size=3.4))
        notes.append(Note((reynolds, factor), str(numbers[0]), "above", colour))
    title = say("The reading on the Moody chart")(lang)
    return moody_chart(lang, "λ", series, notes, title) if series else None


def _energy_chart(chain: Chain, calculation: Calculation, from_tank: bool, lang: str) -> Chart:
    """Both lines include ρgz, so they hold whatever way the pipe runs between its ends."""
    rho, has_length = calculation["rho"], any(placed.element.length for placed in chain.placed)

    def dynamic(placed: Placed) -> float:
        return rho / 2 * calculation[placed.stretch.velocity.key] ** 2

    static = calculation["p_inlet"] + rho * calculation["g"] * calculation["z_inlet"]
    x, energy = 0.0, static + (0 if from_tank else dynamic(chain.placed[0]))
    total, pressure = [(x, energy)], [(x, static)]
    ends: dict[float, tuple[Point, list[str]]] = {}
    for placed in chain.placed:
        if placed.element.type == "pipe":
            total.append((x, energy))
            pressure.append((x, energy - dynamic(placed)))
        x += placed.element.length * placed.element.count if has_length else 1
        energy -= calculation[placed.loss.key]
        total.append((x, energy))
        pressure.append((x, energy - dynamic(placed)))
        if placed.element.type != "pipe":
            ends.setdefault(x, (total[-2], []))[1].append(str(placed.number))
    total.append((x, energy - (calculation.get("exit") or 0)))
    scale, unit = (1000, "kPa") if max(abs(y) for _, y in total + pressure) > 5000 else (1, "Pa")
    series = [
        Series([(x, y / scale) for x, y in total], say("energy line")(lang) + ": $p + ρgz + ρv²/2$", RED, width=1.6),
        Series([(x, y / scale) for x, y in pressure], say("pressure line")(lang) + ": $p + ρgz$", BLUE, dashed=True),
    ]
    along = say("Distance along the pipe") if has_length else say("Element number")
    x_axis = axis_for(along(lang), [0, x], unit="m" if has_length else "")
    y_axis = axis_for(say("Pressure")(lang), (y for one in series for _, y in one.points), unit=unit, zero=True)
    notes = [Note((x, y / scale), ", ".join(numbers), "above") for (x, y), numbers in ends.values()]
    title = say("The energy and pressure lines; numbers mark the elements with local losses")
    return Chart(title(lang), x_axis, y_axis, series, notes=notes[:15], height=0.28)
