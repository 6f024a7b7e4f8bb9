"""The tables of a friction rig."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from labreport._kinds._shared.kind import given
from labreport._language.text import in_each_language, say, say_in
from labreport._model.declarations import Field
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words
from labreport._reading.records import Record

from .fit_lines import fit_lines
from .pipes import Pipe, fit_data
from .result import FrictionRig
from .rig_fields import is_head
from .row import Row

ROW = words("row", say("Run"))
_PIPE = words("pipe", say_in("column", "Pipe"))


def rig_tables(rig: FrictionRig) -> dict[str, ResultTable]:
    tables = {"rows": _main_table(rig), "fit": _fit_table(rig)}
    for column in rig.read_columns:
        if any(row.record.entry(column.key).repeats for row in rig.rows):
            tables[f"repeats_{column.key}"] = repeats_table(rig.records, given(column))
    return tables


def _main_table(rig: FrictionRig) -> ResultTable:
    def reading(row: Row, column: Field) -> Item:
        return row.record.entry(column.key) if column in row.columns or column.per_run or is_head(column) else None

    read = sorted(rig.read_columns, key=lambda column: not column.per_run)
    rows: list[list[Item]] = [
        [row.number, *(reading(row, column) for column in read), *(row.get(q.key) for q in rig.results)]
        for row in rig.rows
    ]
    read_keys = {quantity.key for quantity in rig.results}
    columns = [
        ROW,
        *(replace(given(one), key=f"{one.key}_read") if one.key in read_keys else given(one) for one in read),
        *rig.results,
    ]
    if "pipe" in rig.varying:
        columns.insert(1, _PIPE)
        for cells, row in zip(rows, rig.rows, strict=True):
            cells.insert(1, row.record.text("pipe")[:40])
    marked = {place for place, row in enumerate(rig.rows) if row is rig.worked}
    return ResultTable(say("Measured and computed values"), columns, rows, marked)


def repeats_table(records: Sequence[Record], quantity: Quantity) -> ResultTable:
    means = [record.entry(quantity.key) for record in records]
    count, unit = max(len(mean.repeats) for mean in means), next(mean.unit for mean in means if mean.repeats)
    columns = [
        ROW,
        *(replace(quantity, key=f"reading_{n}", symbol="", label=f"{n}.") for n in range(1, count + 1)),
        replace(quantity, symbol="", label=say("Mean")),
        replace(
            quantity,
            key="deviation",
            symbol="",
            label=say("Standard deviation"),
            exact=False,
            digits=2,
            plain=True,
            shown=unit,
        ),
    ]
    rows: list[list[Item]] = []
    for record, mean in zip(records, means, strict=True):
        readings = mean.repeats or (mean,)
        deviation = mean.scatter * math.sqrt(len(readings)) if mean.repeats else None
        rows.append([record.number, *readings, *[None] * (count - len(readings)), mean, deviation])
    return ResultTable(say("Repeated readings: {name}", name=quantity.label), columns, rows)


def uncertainty_table(rig: FrictionRig, results: Sequence[Quantity], most: int) -> ResultTable:
    rows: list[list[Item]] = [
        [
            row.number,
            *(in_each_language(partial(q.with_spread, row.get(q.key), row.spread.get(q.key))) for q in results),
        ]
        for row in rig.rows[:most]
        if row.get("f") is not None
    ]
    return ResultTable(say("The results with their expanded uncertainty"), [ROW, *results], rows)


def _fit_table(rig: FrictionRig) -> ResultTable:
    columns = [
        Quantity("a", "a"),
        Quantity("b", "b"),
        Quantity("r2", "R²"),
        Quantity("a_error", "s_a", digits=2),
        Quantity("b_error", "s_b", digits=2),
    ]
    title = say("Fit: ${f} = a·Re + b$", f=rig.symbol)
    if len(rig.pipes) == 1:
        return ResultTable(title, columns, [list(fit_data(rig.fit).values())])
    return ResultTable(title, [_PIPE, *columns], [[pipe.label, *fit_data(pipe.fit).values()] for pipe in rig.pipes])


def fit_sums_table(pipe: Pipe) -> ResultTable:
    values, sums = pipe.fit_calculation().values, fit_lines(pipe.symbol).sums
    return ResultTable(say("The sums of the fit"), sums, [[values[q.key] for q in sums]])
