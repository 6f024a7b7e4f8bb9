"""The sheet as a cost model, with everything checked."""

import math
from typing import NamedTuple

from labreport._engine.common_fields import liquid_temperature
from labreport._kinds._shared.catalogue import material_roughness
from labreport._language.letters import fold
from labreport._language.text import say
from labreport._model.calculation import Calculation
from labreport._physics import water
from labreport._physics.fitting import LeastSquares, fit_polynomial, log_steps
from labreport._reading.readings import Readings

from .costs import CostModel, mean_price_step
from .form import EFFICIENCY, HOURS, LOADS, PRICES

MOST_FLOWS, MOST_SIZES, MOST_LOADS = 50, 500, 24
_STANDARD_LOADS = ((1.0, 0.06), (0.75, 0.15), (0.5, 0.35), (0.25, 0.44))
_HOURS_IN_A_YEAR, _POOR_FIT = 8784, 0.25
_SAME_CURRENCY = {"ft": "huf", "forint": "huf", "€": "eur", "euro": "eur", "$": "usd", "£": "gbp"}


class Size(NamedTuple):
    d: float
    price: float
    name: str


class Inputs(NamedTuple):
    model: CostModel
    flows: list[float]
    sizes: list[Size]
    parabola: tuple[float, float, float]
    energy: Calculation
    currency: str
    hours: float

    def fitted_price(self, d: float) -> float:
        a, b, c = self.parabola
        return a * d * d + b * d + c


def read_inputs(readings: Readings) -> Inputs:
    constants = {key: readings.need(key) for key in ("energy_price", "growth", "years")}
    constants |= {"hours": _hours(readings), "k": _roughness(readings)}
    t = liquid_temperature(readings, highest=150)
    readings.need("q")
    flows = [entry.number for entry in readings.fields.get("q", ()) if entry.number]
    sizes, loads, currency = _sizes(readings), _loads(readings), _currency(readings)
    constants |= _efficiency(readings, [load for load, _ in loads])
    limits = (
        (len(flows) > MOST_FLOWS, "q", f"≤ {MOST_FLOWS} ×"),
        (constants["hours"] > _HOURS_IN_A_YEAR, "hours", f"≤ {_HOURS_IN_A_YEAR} h"),
        (constants["years"] > 200, "years", "≤ 200"),
        (abs(constants["growth"]) >= 1, "growth", "−100 … 100 %"),
        (bool(sizes) and constants["k"] > sizes[0].d / 2, "k", "< d/2"),
    )
    for _, key, limit in (one for one in limits if one[0]):
        name = readings.form.fields[key].name
        readings.refuse(
            "impossible-value",
            readings.entry(key).cell,
            say("{name}: the allowed range is {limit}.", name=name, limit=limit),
        )
    readings.stop_if_refused()
    readings.assume(say("The properties of water are those of IAPWS; future costs are not discounted."))
    energy = Calculation([mean_price_step(constants["growth"], currency)], constants)
    prices = _price_curve(sizes)
    assert prices  # or the list was refused
    a, b, c = prices.coefficients
    constants = energy.values | {"price_a": a, "price_b": b, "price_c": c}
    constants |= {"rho": water.density(t), "nu": water.kinematic_viscosity(t)}
    inputs = Inputs(
        CostModel(constants, loads, currency), flows, sizes, (a, b, c), energy, currency, constants["hours"]
    )
    _check_price_fit(readings, inputs)
    return inputs


def _hours(readings: Readings) -> float:
    mode, hours = readings.text("mode"), readings.number("hours")
    if not mode:
        return readings.need("hours")
    if hours is None or "mode" in readings.overridden:
        readings.assume(say("The mode of operation means {hours} hours a year.", hours=HOURS[mode]))
        return HOURS[mode]
    if not math.isclose(hours, HOURS[mode]):
        readings.warn(
            "two-values",
            readings.entry("mode").cell,
            say("The operating time given counts, not the mode of operation."),
        )
    return hours


def _roughness(readings: Readings) -> float:
    if readings.text("material") and (not readings.given("k") or "material" in readings.overridden):
        return material_roughness(readings, readings.text("material"))
    return readings.need("k") if not readings.given("material") or readings.given("k") else 0.0


def _price_curve(sizes: list[Size]) -> LeastSquares | None:
    sizes = sorted(sizes)
    return fit_polynomial([size.d for size in sizes], [size.price for size in sizes], (2, 1, 0))


def _sizes(readings: Readings) -> list[Size]:
    sizes, records = [], readings.records(PRICES.key)
    for record in records:
        d, price = record.value("d"), record.value("price")
        if d and price:
            sizes.append(Size(d, price, record.text("size")))
        elif not any(entry.fault for entry in record.entries.values()):
            cell = record.cell("price" if d else "d")
            readings.ignore_cells(PRICES.key, record, "d", "price")
            readings.warn("missing-reading", cell, say("This row of the price list is incomplete and is left out."))
    if records and not readings.problems and (len(sizes) > MOST_SIZES or not _price_curve(sizes)):
        readings.refuse(
            "price-list-size",
            records[-1].cell("d"),
            say("The price curve needs at least three different diameters, and at most {n} rows.", n=MOST_SIZES),
        )
    return sorted(sizes)


def _loads(readings: Readings) -> list[tuple[float, float]]:
    records = readings.records(LOADS.key)
    if not records:
        readings.assume(say("The load profile is that of Regulation (EC) 641/2009."))
        return list(_STANDARD_LOADS)
    loads = [(record.value("load") or 0, record.value("share") or 0) for record in records]
    if (
        abs(sum(share for _, share in loads) - 1) > 0.005
        or not all(0 < load <= 1 for load, _ in loads)
        or len(loads) > MOST_LOADS
    ):
        readings.refuse(
            "impossible-value",
            records[-1].cell("share"),
            say(
                "The load profile takes at most {n} rows with loads between 0 and 100 %; "
                "its shares of time must add up to 100 %.",
                n=MOST_LOADS,
            ),
        )
    return loads


def _efficiency(readings: Readings, loads: list[float]) -> dict[str, float]:
    chosen = {key: default if (value := readings.number(key)) is None else value for key, default in EFFICIENCY.items()}
    given = [key for key in EFFICIENCY if readings.given(key)]
    if len(given) < len(EFFICIENCY):
        readings.assume(
            say(
                "Coefficients of the pump efficiency that are not given are those of η = −40x² + 83x + 5 [%], "
                "where x is the load. Their source, D. Z. Gergely's article “Fűtési hálózatok csőátmérőjének "
                "optimalizálása” (2015), prints +40x², which would reach 128 %, so the sign is corrected."
            )
        )
    if given and not all(0 < chosen["eta_2"] * x * x + chosen["eta_1"] * x + chosen["eta_0"] <= 100 for x in loads):
        readings.refuse(
            "impossible-value",
            readings.entry(given[0]).cell,
            say("With these coefficients the efficiency is not between 0 and 100 % at every load."),
        )
    return chosen


def _currency(readings: Readings) -> str:
    entries = [readings.entry("energy_price"), *(record.entry("price") for record in readings.records(PRICES.key))]
    named = [
        (entry.unit.partition("/")[0].strip(), entry) for entry in entries if entry.number and not entry.unit_assumed
    ]
    codes = [_SAME_CURRENCY.get(fold(name), fold(name)) for name, _ in named]
    if other := next((item for item, code in zip(named, codes, strict=True) if code != codes[0]), None):
        readings.refuse(
            "two-currencies",
            other[1].cell,
            say("There are two currencies ({a} and {b}). Give all prices in one.", a=named[0][0], b=other[0]),
        )
    return named[0][0][:12] if named else "Ft"


def _check_price_fit(readings: Readings, inputs: Inputs) -> None:
    cell = readings.records(PRICES.key)[0].cell("price")
    worst = max(abs(inputs.fitted_price(size.d) / size.price - 1) for size in inputs.sizes)
    lowest = min(map(inputs.fitted_price, log_steps(inputs.sizes[0].d, inputs.sizes[-1].d, 50)))
    if worst > _POOR_FIT or lowest <= 0:
        readings.warn(
            "poor-price-fit",
            cell,
            say(
                "The quadratic follows the price list poorly (it is off by up to {percent} %). Check the prices, "
                "and rely on the listed size.",
                percent=round(100 * worst),
            ),
        )
