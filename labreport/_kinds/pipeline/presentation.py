"""Tables and charts of a worked line, for the pipeline report and for the heat exchanger's task."""

from dataclasses import replace

from labreport._kinds._rig.result import REYNOLDS
from labreport._language.numerals import significant
from labreport._language.text import Text, say
from labreport._model.calculation import Calculation, Line
from labreport._model.chart import BLUE, MARKERS, PALETTE, RED, Chart, Note, Point, Series, axis_for
from labreport._model.expressions import Quantity
from labreport._model.moody import moody_chart
from labreport._model.result_table import Item, ResultTable, words

from .line import Chain, Placed

_SAME_FACTOR = Text("A csősúrlódási tényező változatlan", "The friction factor is unchanged")


def element_title(placed: Placed) -> Text:
    count = placed.element.count
    return say(
        "{label}{count}", "{label}{count}", label=placed.element.label, count=f" ({count}×)" if count != 1 else ""
    )


def worked_elements(chain: Chain, calculation: Calculation) -> list[tuple[int, Text, list[Line]]]:
    """Each element's lines; a cross-section's stand with its first element, and Re only where friction needs it."""
    needed = {placed.stretch.reynolds.key for placed in chain.placed if placed.element.has_friction}
    groups = []
    factors: dict[tuple[int, float], Quantity] = {}
    for placed in chain.placed:
        own = placed.stretch.steps if placed.stretch.number == placed.number else ()
        keys = [step.key for step in own if step is not placed.stretch.reynolds or step.key in needed]
        lines = calculation.lines([*keys, *(step.key for step in placed.steps)])
        for place, line in enumerate(lines):
            if line.step.key == placed.key("f"):
                first = factors.setdefault((placed.stretch.number, line.value), line.step)
                if first is not line.step:
                    lines[place] = line._replace(step=replace(line.step, formula=first, label=_SAME_FACTOR))
        groups.append((placed.number, element_title(placed), lines))
    return groups


def element_data(chain: Chain, calculation: Calculation) -> list[dict[str, float | None]]:
    return [
        {
            "d": placed.section.diameter,
            "v": calculation[placed.stretch.velocity.key],
            "Re": calculation[placed.stretch.reynolds.key],
            "f": calculation.get(placed.key("f")) if placed.element.has_friction else None,
            "loss": calculation[placed.loss.key],
        }
        for placed in chain.placed
    ]


def element_table(chain: Chain, calculation: Calculation, title: Text) -> ResultTable:
    columns = [
        words("number", "#"),
        words("element", Text("Elem", "Element")),
        Quantity("length", "L, l_e", "m", exact=True),
        Quantity("d", "d_e", "m", shown="mm"),
        Quantity("k", "k", "m", shown="mm", exact=True),
        Quantity("v", "v", "m/s"),
        REYNOLDS,
        Quantity("f", "λ"),
        Quantity("zeta", "ζ", digits=3),
        Quantity("loss", "Δp′", "Pa"),
    ]
    rows: list[list[Item]] = []
    for placed, data in zip(chain.placed, element_data(chain, calculation), strict=True):
        element = placed.element
        length = element.length if element.type == "pipe" else calculation.get(placed.key("le"))
        roughness = element.roughness if element.has_friction else None
        zeta = calculation.get(placed.key("zeta"))
        rows.append(
            [
                placed.number,
                element_title(placed),
                length,
                data["d"],
                roughness,
                data["v"],
                data["Re"],
                data["f"],
                zeta,
                data["loss"],
            ]
        )
    return ResultTable(title, columns, rows)


def reading_chart(chain: Chain, calculation: Calculation, lang: str) -> Chart | None:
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
        label = say("{n}. elem", "element {n}", n=", ".join(map(str, numbers[:6])))(lang)
        label += f": Re = {significant(reynolds, lang)}, $λ$ = {significant(factor, lang)}"
        series.append(
            Series([(1e-30, factor), (reynolds, factor), (reynolds, 1e-30)], "", colour, dashed=True, width=1)
        )
        series.append(Series([(reynolds, factor)], label, colour, MARKERS[place % len(MARKERS)], size=3.4))
        notes.append(Note((reynolds, factor), str(numbers[0]), "above", colour))
    title = Text("Leolvasás a Moody-diagramon", "The reading on the Moody chart")(lang)
    return moody_chart(lang, "λ", series, notes, title) if series else None


def energy_chart(chain: Chain, calculation: Calculation, from_tank: bool, lang: str) -> Chart:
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
        Series(
            [(x, y / scale) for x, y in total],
            Text("energiavonal", "energy line")(lang) + ": $p + ρgz + ρv²/2$",
            RED,
            width=1.6,
        ),
        Series(
            [(x, y / scale) for x, y in pressure],
            Text("nyomásvonal", "pressure line")(lang) + ": $p + ρgz$",
            BLUE,
            dashed=True,
        ),
    ]
    along = (
        Text("Hossz a cső mentén", "Distance along the pipe")
        if has_length
        else Text("Az elem sorszáma", "Element number")
    )
    x_axis = axis_for(along(lang), [0, x], unit="m" if has_length else "")
    y_axis = axis_for(
        Text("Nyomás", "Pressure")(lang), (y for one in series for _, y in one.points), unit=unit, zero=True
    )
    notes = [Note((x, y / scale), ", ".join(numbers), "above") for (x, y), numbers in ends.values()]
    title = Text(
        "Az energia- és a nyomásvonal; a számok a helyi veszteségű elemeket jelölik",
        "The energy and pressure lines; numbers mark the elements with local losses",
    )
    return Chart(title(lang), x_axis, y_axis, series, notes=notes[:15], height=0.28)
