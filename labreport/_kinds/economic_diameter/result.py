"""An economic-diameter sheet evaluated."""

from dataclasses import replace
from typing import Any, NamedTuple

from labreport._kinds._shared.kind import Outcome
from labreport._language.text import Text
from labreport._model.calculation import Calculation, Line
from labreport._model.chart import Chart
from labreport._model.expressions import Quantity
from labreport._model.result_table import Item, ResultTable, words
from labreport._physics.fitting import fit_power
from labreport._reading.readings import Readings

from . import charts
from .costs import D, Q, load_steps
from .inputs import Size, read_inputs


class Optimum(NamedTuple):
    q: float
    best: Calculation
    limit: str | None  # "smallest", "largest" or "cap", if the free minimum lies beyond one
    listed: Size
    at_listed: Calculation

    @property
    def listed_cost(self) -> float:
        """With the real price, not the fitted one."""
        return self.listed.price + self.at_listed["pumping"]


class EconomicDiameter(Outcome):
    is_measured = False

    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.inputs = read_inputs(readings)
        self.cap = readings.number("cap")
        number = int(readings.number("row") or (len(self.inputs.flows) + 1) // 2)
        if number > len(self.inputs.flows):
            readings.refuse(
                "no-such-row",
                readings.entry("row").cell,
                "Csak {n} térfogatáram van megadva.",
                "Only {n} flows are given.",
                n=len(self.inputs.flows),
            )
            readings.stop_if_refused()
        cells = [entry.cell for entry in readings.fields["q"] if entry.number]
        self.optima = [self._optimum(q, cell) for q, cell in zip(self.inputs.flows, cells, strict=True)]
        self.worked = self.optima[number - 1]
        self.fit = fit_power([one.q * 3600 for one in self.optima], [one.best["0.gradient"] for one in self.optima])

    def _optimum(self, q: float, cell: str | None) -> Optimum:
        model, sizes = self.inputs.model, self.inputs.sizes
        smallest, largest = sizes[0].d, sizes[-1].d
        low = model.narrowest_within(self.cap, q, smallest, largest) if self.cap else smallest
        d = model.cheapest(q, low, largest)
        limit = "largest" if d == largest else "smallest" if d == smallest else "cap" if d == low else None
        offers = [(size, model.at(q, size.d)) for size in sizes]
        allowed = [offer for offer in offers if offer[1]["0.gradient"] <= (self.cap or float("inf"))]
        if not allowed:
            self.readings.warn(
                "cap-not-met",
                cell,
                "{q} m³/h: a felső határ a lista legnagyobb méretével sem tartható; az eredmény ez a méret.",
                "{q} m³/h: even the largest size on the list exceeds the cap; that size is reported.",
                q=q * 3600,
            )
        elif limit in ("smallest", "largest"):
            self.readings.warn(
                "end-of-list",
                cell,
                "{q} m³/h: az optimum az árlista szélén van, így egy {other} méret olcsóbb lehet. Bővítse a listát.",
                "{q} m³/h: the optimum lies at the end of the price list, so a {other} size may be cheaper. "
                "Extend the list.",
                q=q * 3600,
                other=Text("kisebb", "smaller") if limit == "smallest" else Text("nagyobb", "larger"),
            )
        size, at_size = min(allowed or offers[-1:], key=lambda offer: offer[0].price + offer[1]["pumping"])
        return Optimum(q, model.at(q, d), limit, size, at_size)

    def first_load_lines(self) -> list[Line]:
        return self.worked.best.lines(step.key for step in load_steps(1, False))

    def load_table(self) -> ResultTable:
        steps = [replace(step, symbol="P") if step.key.endswith("power") else step for step in load_steps(1, False)]
        shares = [
            Quantity(f"1.{key}", symbol, shown="%", exact=True) for key, symbol in (("load", "x"), ("share", "s"))
        ]
        numbers = range(1, len(self.inputs.model.loads) + 1)
        rows: list[list[Item]] = [
            [n, *(self.worked.best[f"{n}{column.key[1:]}"] for column in (*shares, *steps))] for n in numbers
        ]
        return ResultTable(
            Text(
                "A terhelési profil lépcsői az optimális átmérőnél",
                "The steps of the load profile at the optimal diameter",
            ),
            [words("number", "#"), *shares, *steps],
            rows,
        )

    def price_table(self) -> ResultTable:
        unit = f"{self.inputs.currency}/m"
        columns = [
            words("size", Text("Méret", "Size")),
            replace(D, exact=True),
            Quantity("price", "", unit, Text("Listaár", "List price"), exact=True),
            Quantity("fitted", "", unit, Text("Illesztett ár", "Fitted price")),
        ]
        rows: list[list[Item]] = [
            [size.name[:40], size.d, size.price, self.inputs.fitted_price(size.d)] for size in self.inputs.sizes
        ]
        first = 0 if any(size.name for size in self.inputs.sizes) else 1
        return ResultTable(Text("Az árlista", "The price list"), columns[first:], [row[first:] for row in rows])

    def data(self) -> dict[str, Any]:
        rows = [
            {
                "q": one.q,
                "d_opt": one.best["d"],
                "dp_opt": one.best["0.gradient"],
                "cost": one.best["cost"],
                "limit": one.limit,
                "listed": {"d": one.listed.d, "dp": one.at_listed["0.gradient"], "cost": one.listed_cost},
            }
            for one in self.optima
        ]
        fit = {"C": self.fit and self.fit.c, "Y": self.fit and self.fit.n}
        return {
            "energy_price": self.inputs.energy["mean_price"],
            "currency": self.inputs.currency,
            "rows": rows,
            "fit": fit,
        }

    def tables(self) -> dict[str, ResultTable]:
        unit = f"{self.inputs.currency}/m"
        columns = [
            Q,
            replace(D, key="d_opt", symbol="d_opt", digits=3),
            Quantity("v", "w", "m/s", digits=3),
            Quantity("dp_opt", "Δp′_opt", "Pa/m", digits=3),
            Quantity("cost", "K_opt", unit),
            replace(D, key="d_listed", symbol=Text("d_lista", "d_list"), exact=True),
            Quantity("dp_listed", Text("Δp′_lista", "Δp′_list"), "Pa/m", digits=3),
            Quantity("cost_listed", Text("K_lista", "K_list"), unit),
            words("limit", Text("Korlát", "Limit")),
        ]
        limits = {
            "cap": Text("felső határ", "cap"),
            "smallest": Text("lista széle", "end of list"),
            "largest": Text("lista széle", "end of list"),
        }
        rows: list[list[Item]] = [
            [
                one.q,
                *(one.best[key] for key in ("d", "0.v", "0.gradient", "cost")),
                *(one.listed.d, one.at_listed["0.gradient"], one.listed_cost),
                limits[one.limit] if one.limit else None,
            ]
            for one in self.optima
        ]
        marked = {place for place, one in enumerate(self.optima) if one is self.worked}
        fit: list[Item] = [self.fit and self.fit.c, self.fit and self.fit.n]
        return {
            "rows": ResultTable(Text("A gazdaságos átmérők", "The economic diameters"), columns, rows, marked),
            "fit": ResultTable(
                Text("Illesztés: $Δp′ = C·V̇^{Y}$", "Fit: $Δp′ = C·V̇^{Y}$"),
                [Quantity("C", "C"), Quantity("Y", "Y")],
                [fit],
            ),
        }

    def charts(self, lang: str) -> dict[str, Chart]:
        return charts.charts(self, lang)
