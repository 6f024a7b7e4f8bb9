"""The elements of a worked line as printed lines, JSON and a table. The heat exchanger's task uses them too."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from labreport._kinds._shared.reynolds import REYNOLDS
from labreport._language.text import Text, Wording, joined, say, say_in
from labreport._model.calculation import Calculation, Line
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words

from .line import Chain, Placed

_WHOLE_PASCALS_FROM = 1000
_SAME_FACTOR = say("The friction factor is unchanged")


def element_title(placed: Placed) -> Wording:
    label, count = placed.element.label, placed.element.count
    return label if count == 1 else joined([label, f"({count}×)"], " ")


def worked_elements(
    chain: Chain, calculation: Calculation, without: Collection[str] = ()
) -> list[tuple[int, Wording, list[Line]]]:
    """Each element's lines; a cross-section's stand with its first element, and Re only where friction needs it."""
    needed = {placed.stretch.reynolds.key for placed in chain.placed if placed.element.has_friction}
    groups = []
    factors: dict[tuple[int, float], Quantity] = {}
    for placed in chain.placed:
        own = placed.stretch.steps if placed.stretch.number == placed.number else ()
        own = (*chain.inlet.steps[:-1], *own) if chain.inlet and placed.number == 1 else own
        keys = [step.key for step in own if step is not placed.stretch.reynolds or step.key in needed]
        lines = calculation.lines(key for key in (*keys, *(step.key for step in placed.steps)) if key not in without)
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
            "Re": calculation.get(placed.stretch.reynolds.key),
            "f": calculation.get(placed.key("f")) if placed.element.has_friction else None,
            "loss": calculation[placed.loss.key],
        }
        for placed in chain.placed
    ]


_COLUMNS = (
    words("number", "#"),
    words("element", say("Element")),
    Quantity("length", "L, l_e", "m", exact=True, most_digits=4),
    Quantity("d", "d_e", "m", shown="mm"),
    Quantity("k", "k", "m", shown="mm", exact=True, most_digits=4),
    Quantity("d_k", "d/k", whole=True),
    Quantity("v", "v̄", "m/s"),
    REYNOLDS,
    Quantity("f", "λ"),
    Quantity("zeta", "ζ", digits=3),
    Quantity("loss", "Δp′", "Pa", whole=True),
    Quantity("z_end", "z", "m", exact=True, most_digits=4),
    Quantity("p_end", "p", "Pa", whole=True),
)
_ONLY_IF_FILLED = ("d_k", "z_end", "p_end")


def element_table(
    chain: Chain, calculation: Calculation, title: Text, ends: Mapping[int, tuple[float, float]] | None = None
) -> ResultTable:
    """`ends` has the height and the pressure by element number."""
    rows: list[dict[str, Item]] = []
    for placed, data in zip(chain.placed, element_data(chain, calculation), strict=True):
        element, roughness = placed.element, placed.element.roughness if placed.law else None
        length = element.length if element.type == "pipe" else calculation.get(placed.key("le"))
        row: dict[str, Item] = {"number": placed.number, "element": element_title(placed), **data}
        row |= {"length": length, "k": roughness, "d_k": placed.section.diameter / roughness if roughness else None}
        row |= {"zeta": calculation.get(placed.key("zeta"))}
        rows.append(row | dict(zip(("z_end", "p_end"), (ends or {}).get(placed.number, ()), strict=False)))
    footer: list[dict[str, Item]] = [{"element": say_in("sum", "Total"), "loss": calculation["loss"]}]
    if (exit_loss := calculation.get("exit")) is not None:
        footer.insert(0, {"element": say("exit loss"), "v": rows[-1]["v"], "zeta": 1.0, "loss": exit_loss})
    filled = {key for row in rows for key, item in row.items() if item is not None}
    columns = [column for column in _COLUMNS if column.key in filled or column.key not in _ONLY_IF_FILLED]
    columns = [replace(column, symbol=chain.symbol) if column.key == "f" else column for column in columns]
    if calculation["loss"] < _WHOLE_PASCALS_FROM:
        columns = [replace(column, whole=False) if column.key == "loss" else column for column in columns]
    return ResultTable(
        title,
        columns,
        [[row.get(column.key) for column in columns] for row in rows],
        {len(rows) + len(footer) - 1},
        [[row.get(column.key, "") for column in columns] for row in footer],
    )
