"""The tables of a friction rig."""

from collections.abc import Sequence
from dataclasses import replace

from labreport._kinds._shared.kind import given
from labreport._language.text import say
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words

from .fit_lines import FIT_SUMS
from .result import FrictionRig

ROW = words("row", say("Run"))


def main_table(rig: FrictionRig) -> ResultTable:
    rows: list[list[Item]] = [
        [
            row.number,
            *(row.record.entry(column.key) for column in rig.read_columns),
            *(row.get(q.key) for q in rig.results),
        ]
        for row in rig.rows
    ]
    columns = [ROW, *map(given, rig.read_columns), *rig.results]
    marked = {place for place, row in enumerate(rig.rows) if row is rig.worked}
    return ResultTable(say("Measured and computed values"), columns, rows, marked)


def uncertainty_table(rig: FrictionRig, results: Sequence[Quantity], most: int) -> ResultTable:
    columns = [replace(q, symbol=say("U({s})", s=q.symbol), digits=2, plain=True) for q in results]
    shown = [row for row in rig.rows[:most] if row.get("f") is not None]
    rows: list[list[Item]] = [[row.number, *(row.spread.get(q.key) for q in results)] for row in shown]
    return ResultTable(say("Expanded uncertainty"), [ROW, *columns], rows)


def fit_table(rig: FrictionRig) -> ResultTable:
    columns = [
        Quantity("a", "a"),
        Quantity("b", "b"),
        Quantity("r2", "R²"),
        Quantity("a_error", "s_a", digits=2),
        Quantity("b_error", "s_b", digits=2),
    ]
    return ResultTable(say("Fit: $λ = a·Re + b$"), columns, [list(rig.fit_data().values())])


def fit_sums_table(rig: FrictionRig) -> ResultTable:
    values = rig.fit_calculation().values
    return ResultTable(say("The sums of the fit"), FIT_SUMS, [[values[q.key] for q in FIT_SUMS]])
