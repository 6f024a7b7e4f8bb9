"""The tables of an economic-diameter result."""

from dataclasses import replace

from labreport._language.text import say
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words

from .costs import D, Q, load_steps
from .result import EconomicDiameter


def tables(result: EconomicDiameter) -> dict[str, ResultTable]:
    unit = f"{result.inputs.currency}/m"
    columns = [
        Q,
        replace(D, key="d_opt", symbol="d_opt", digits=3),
        Quantity("v", "w", "m/s", digits=3),
        Quantity("dp_opt", "Δp′_opt", "Pa/m", digits=3),
        Quantity("cost", "K_opt", unit),
        replace(D, key="d_listed", symbol=say("d_list"), exact=True),
        Quantity("dp_listed", say("Δp′_list"), "Pa/m", digits=3),
        Quantity("cost_listed", say("K_list"), unit),
        words("limit", say("Limit")),
    ]
    limits = {"cap": say("cap"), "smallest": say("end of list"), "largest": say("end of list")}
    rows: list[list[Item]] = [
        [
            one.q,
            *(one.best[key] for key in ("d", "0.v", "0.gradient", "cost")),
            *(one.listed.d, one.at_listed["0.gradient"], one.listed_cost),
            limits[one.limit] if one.limit else None,
        ]
        for one in result.optima
    ]
    if any(one.listed.name for one in result.optima):
        columns.append(words("size", say("Listed size")))
        for row, optimum in zip(rows, result.optima, strict=True):
            row.append(optimum.listed.name[:40])
    marked = {place for place, one in enumerate(result.optima) if one is result.worked}
    fit: list[Item] = [result.fit and result.fit.c, result.fit and result.fit.n]
    return {
        "rows": ResultTable(say("The economic diameters"), columns, rows, marked),
        "fit": ResultTable(say("Fit: $Δp′ = C·V̇^{Y}$"), [Quantity("C", "C"), Quantity("Y", "Y")], [fit]),
    }


def load_table(result: EconomicDiameter) -> ResultTable:
    steps = [replace(step, symbol="P") if step.key.endswith("power") else step for step in load_steps(1, False)]
    shares = [Quantity(f"1.{key}", symbol, shown="%", exact=True) for key, symbol in (("load", "x"), ("share", "s"))]
    numbers = range(1, len(result.inputs.model.loads) + 1)
    rows: list[list[Item]] = [
        [n, *(result.worked.best[f"{n}{column.key[1:]}"] for column in (*shares, *steps))] for n in numbers
    ]
    return ResultTable(
        say("The steps of the load profile at the optimal diameter"), [words("number", "#"), *shares, *steps], rows
    )


def price_table(result: EconomicDiameter) -> ResultTable:
    unit = f"{result.inputs.currency}/m"
    columns = [
        words("size", say("Size")),
        replace(D, exact=True),
        Quantity("price", "", unit, say("List price"), exact=True),
        Quantity("fitted", "", unit, say("Fitted price")),
    ]
    rows: list[list[Item]] = [
        [size.name[:40], size.d, size.price, result.inputs.fitted_price(size.d)] for size in result.inputs.sizes
    ]
    first = 0 if any(size.name for size in result.inputs.sizes) else 1
    return ResultTable(say("The price list"), columns[first:], [row[first:] for row in rows])
