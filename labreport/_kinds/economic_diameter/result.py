"""An economic-diameter sheet evaluated."""

from typing import Any, NamedTuple

from labreport._engine.outcome import Outcome
from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._physics.fitting import fit_power
from labreport._reading.readings import Readings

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
    def __init__(self, readings: Readings) -> None:
        super().__init__(readings)
        self.inputs = read_inputs(readings)
        self.cap = readings.number("cap")
        number = int(readings.number("row") or (len(self.inputs.flows) + 1) // 2)
        if number > len(self.inputs.flows):
            readings.refuse(
                "no-such-row", readings.entry("row").cell, say("Only {n} flows are given.", n=len(self.inputs.flows))
            )
            readings.stop_if_refused()
        cells = [entry.cell for entry in readings.fields["q"] if entry.number]
        self.optima = [self._optimum(q, cell) for q, cell in zip(self.inputs.flows, cells, strict=True)]
        self.worked = self.optima[number - 1]
        free = [one for one in self.optima if not one.limit]
        self.fit = fit_power([one.q * 3600 for one in free], [one.best["0.gradient"] for one in free])
        readings.pass_over_tolerances()

    def _optimum(self, q: float, cell: str | None) -> Optimum:
        model, sizes = self.inputs.model, self.inputs.sizes
        smallest, largest = sizes[0].d, sizes[-1].d
        low = model.narrowest_within(self.cap, q, smallest, largest) if self.cap else smallest
        d = model.cheapest(q, low, largest)
        limit = {low: "cap", smallest: "smallest", largest: "largest"}.get(d)
        offers = [(size, model.at(q, size.d)) for size in sizes]
        allowed = [offer for offer in offers if offer[1]["0.gradient"] <= (self.cap or float("inf"))]
        if not allowed:
            self.readings.warn(
                "cap-not-met",
                cell,
                say("{q} m³/h: even the largest size on the list exceeds the cap; that size is reported.", q=q * 3600),
            )
        elif limit in ("smallest", "largest"):
            self.readings.warn(
                "end-of-list",
                cell,
                say(
                    "{q} m³/h: the optimum lies at the end of the price list, so a {other} size may be cheaper. "
                    "Extend the list.",
                    q=q * 3600,
                    other=say("smaller") if limit == "smallest" else say("larger"),
                ),
            )
        size, at_size = min(allowed or offers[-1:], key=lambda offer: offer[0].price + offer[1]["pumping"])
        return Optimum(q, model.at(q, d), limit, size, at_size)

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
