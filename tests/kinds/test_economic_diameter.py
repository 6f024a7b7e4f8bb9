import math

import pytest

from sample_data.simulation import colebrook
from tests.helpers import changed, compute, refusal, warned


def price(d):
    return 4.5 * d * d + 10 * d + 500


SHEET = [
    ["Electricity price [Ft/kWh]", 36.445],
    ["Yearly price rise [%]", 2],
    ["Service life [years]", 20],
    ["Operating time [h/year]", 4500],
    ["Water temperature [°C]", 65],
    ["Roughness [μm]", 1.5],
    ["Design flow [m³/h]", 1, 4],
    [],
    ["Inner diameter [mm]", "Price [Ft/m]"],
    *([d, price(d)] for d in (10, 13, 16, 20, 25, 32, 39, 50)),
]


def gradient(q, d):
    v = q / (math.pi * d * d / 4)
    return colebrook(v * d / 4.415e-7, 1.5e-6 / d) / d * 980.55 / 2 * v * v


def cost(q, millimetres, loads=((1, 0.06), (0.75, 0.15), (0.5, 0.35), (0.25, 0.44))):
    power = sum(
        share * x * q * gradient(x * q, millimetres / 1000) * 100 / (-40 * x * x + 83 * x + 5) for x, share in loads
    )
    return price(millimetres) + 20 * 4500 * power / 1000 * 44.746


def test_the_articles_mean_energy_price():
    assert compute(SHEET)["energy_price"] == pytest.approx(44.746, abs=5e-4)
    assert compute(changed(SHEET, B2=0))["energy_price"] == 36.445


def test_optimum_and_best_listed_size_against_a_plain_search():
    data = compute(SHEET)
    for row in data["rows"]:
        best = min((d / 50 for d in range(500, 2500)), key=lambda d: cost(row["q"], d))
        assert (row["d_opt"] * 1000, row["cost"]) == pytest.approx((best, cost(row["q"], best)), rel=1e-3)
        assert row["dp_opt"] == pytest.approx(gradient(row["q"], row["d_opt"]), rel=1e-3)
        assert row["listed"]["d"] * 1000 == min((d for d, _ in SHEET[9:]), key=lambda d: cost(row["q"], d))
    first, second = (row["dp_opt"] for row in data["rows"])
    assert (data["fit"]["C"], data["fit"]["Y"]) == pytest.approx((first, math.log(second / first, 4)))


def test_a_load_profile_of_ones_own():
    row = compute([*SHEET, [], ["Load [%]", "Share of time [%]"], [100, 50], [50, 50]])["rows"][0]
    assert row["cost"] == pytest.approx(cost(row["q"], row["d_opt"] * 1000, ((1, 0.5), (0.5, 0.5))), rel=1e-3)


def test_an_optimum_at_the_end_of_the_list_is_said():
    data = compute(changed(SHEET, C7=60))
    assert (data["rows"][1]["d_opt"], warned(data)) == (0.05, [("end-of-list", "C7")])


def test_the_cap():
    for row in compute(SHEET, values={"cap": "200"})["rows"]:
        assert row["dp_opt"] == pytest.approx(200)
        assert row["listed"]["dp"] <= 200


def test_any_one_currency():
    assert compute(changed(SHEET, A1="Electricity price [€/MWh]", B1=36445, B9="Price [EUR/m]"))[
        "energy_price"
    ] == pytest.approx(44.746, abs=5e-4)
    assert refusal(changed(SHEET, B9="Price [EUR/m]")) == [("two-currencies", "B10")]


def test_the_misprinted_efficiency_is_refused():
    assert [code for code, _ in refusal(SHEET, values={"eta_2": "40"})] == ["impossible-value"]


def test_the_list_of_flows_is_read_whole_however_it_is_typed():
    expected = compute(SHEET)["rows"]
    assert compute(changed(SHEET, C7=None, E7=4))["rows"] == expected
    assert compute(changed(SHEET, B7="1; 4", C7=None))["rows"] == expected
    assert compute(changed(SHEET, A7=None, B7=None, C7=None, E9="Design flow [m³/h]", E10=1, E11=4))["rows"] == expected
    assert refusal(changed(SHEET, C7="kb. 2", D7=4)) == [("not-a-number", "C7")]


def test_hours_need_not_say_per_year():
    assert compute(changed(SHEET, A4="Üzemidő [h]"))["rows"] == compute(SHEET)["rows"]
