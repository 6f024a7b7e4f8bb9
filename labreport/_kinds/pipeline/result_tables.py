"""The tables of a solved pipeline."""

from dataclasses import replace

from labreport._kinds._shared.reynolds import REYNOLDS
from labreport._language.text import say
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words

from . import presentation
from .balance import P_IN, Z_IN, State
from .closing import DIAMETER, RESISTANCE
from .line import Q
from .result import Pipeline


def tables(result: Pipeline) -> dict[str, ResultTable]:
    columns = [Q, *(replace(one, exact=False) for one in (P_IN, Z_IN)), Quantity("loss", "ΣΔp′", "Pa")]
    row: list[Item] = [result.calculation[column.key] for column in columns]
    if result.problem.unknown == "d":
        columns, row = [DIAMETER, *columns], [result.root, *row]
    return {
        "result": ResultTable(say("Result"), columns, [row]),
        "elements": presentation.element_table(result.chain, result.calculation, say("The elements and their losses")),
    }


def iteration_table(result: Pipeline) -> ResultTable:
    number, unknown = result.reference.number, result.answer[0]
    columns = [
        words("step", say("Step")),
        Quantity("assumed", f"λ_{{{number}}}"),
        RESISTANCE,
        Quantity("v", result.reference.stretch.velocity.symbol, "m/s"),
        unknown,
        REYNOLDS,
        Quantity("improved", say("λ_new")),
        Quantity("change", "", "%", say("Change"), digits=2),
    ]

    def row(name: Item, value: float, state: State, improved: float | None, change: float | None) -> list[Item]:
        values, stretch = state.calculation, state.chain.placed[number - 1].stretch
        velocity, reynolds = values[stretch.velocity.key], values[stretch.reynolds.key]
        return [
            name,
            values.get(f"{number}.f"),
            result.closing(state)["resistance"],
            velocity,
            value,
            reynolds,
            improved,
            change,
        ]

    rows = [
        row(n, step.value, step.state, step.improved.get(number), 100 * step.change)
        for n, step in enumerate(result.hand_steps, 1)
    ]
    rows.append(row(say("converged"), result.root, result.state, None, None))
    return ResultTable(say("The steps of the iteration"), columns, rows, {len(rows) - 1})
