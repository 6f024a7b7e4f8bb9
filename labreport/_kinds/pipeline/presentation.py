"""The elements of a worked line as printed lines, JSON and a table. The heat exchanger's task uses them too."""

from dataclasses import replace

from labreport._kinds._shared.reynolds import REYNOLDS
from labreport._language.text import Text, joined, say
from labreport._model.calculation import Calculation, Line
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words

from .line import Chain, Placed

_SAME_FACTOR = say("The friction factor is unchanged")


def element_title(placed: Placed) -> Text:
    label, count = placed.element.label, placed.element.count
    return label if count == 1 else joined([label, f"({count}×)"], " ")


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
        words("element", say("Element")),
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
