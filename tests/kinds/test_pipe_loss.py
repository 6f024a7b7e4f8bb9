import math
import random
import statistics

import pytest

from sample_data.simulation import Habit, Measurement, viscosity, work_row
from tests.helpers import MEASUREMENT, compute, evaluated, form_rows, refusal, warned

EXACT = Habit(digits=15, whole_pascals=False)


def by_hand(heads, found=MEASUREMENT):
    lines = work_row(found, heads, EXACT)
    return {"q": lines["q"] / 1e6, **{key: lines[key] for key in ("v", "Re", "f", "zeta", "le")}}


def test_rows_and_fit_against_an_independent_calculation():
    data, expected = compute(form_rows()), [by_hand(heads) for heads in MEASUREMENT.heads]
    assert data["nu"] == pytest.approx(viscosity(MEASUREMENT.t))
    for row, right in zip(data["rows"], expected, strict=True):
        assert {key: row[key] for key in right} == pytest.approx(right)
    xs, ys = [row["Re"] for row in expected], [row["f"] for row in expected]
    assert [data["fit"][key] for key in ("a", "b", "r2")] == pytest.approx(
        [*statistics.linear_regression(xs, ys), statistics.correlation(xs, ys) ** 2]
    )


def test_uncertainties_agree_with_a_monte_carlo_run_in_which_h2_is_shared():
    chance, heads = random.Random(0), MEASUREMENT.heads[2]
    trials = [
        by_hand(
            [head + chance.uniform(-1, 1) for head in heads],
            Measurement(MEASUREMENT.t + chance.uniform(-0.05, 0.05), MEASUREMENT.length, MEASUREMENT.arc, []),
        )
        for _ in range(6000)
    ]
    spread = evaluated(form_rows(), values={"resolution": "2 mm"})._outcome.worked.spread
    assert {key: spread[key] for key in trials[0]} == pytest.approx(
        {key: 2 * statistics.stdev(t[key] for t in trials) for key in trials[0]}, rel=0.03
    )


def test_viscosity_outside_the_table_is_iapws_with_a_warning():
    data = compute(form_rows(C11=5))
    assert data["nu"] == pytest.approx(1.5182e-6, rel=1e-3)
    assert ("outside-viscosity-table", "C11") in warned(data)
    assert refusal(form_rows(C11=148)) == [("impossible-value", "C11")]


def test_a_given_viscosity_wins():
    assert compute(form_rows(A31="ν [mm²/s]", B31=1.2))["nu"] == pytest.approx(1.2e-6)
    assert compute(form_rows(), values={"mu": "1.1 mPa·s"})["nu"] == pytest.approx(1.1e-6)
    assert [code for code, _ in refusal(form_rows(), values={"mu": "2 mPa·s", "nu": "1e-6"})] == ["two-values"]


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ({"H29": 900}, "reversed-taps"),
        ({"G29": 500, "H29": 500}, "no-flow"),
        ({"C29": 999}, "reversed-taps"),
        ({"B29": "–"}, "missing-reading"),
    ],
)
def test_an_unusable_row_stays_in_the_table_but_not_in_the_fit(cells, code):
    data = compute(form_rows(**cells))
    assert (len(data["rows"]), data["rows"][7]["f"], warned(data)[0][0]) == (8, None, code)
    assert data["fit"] == compute(form_rows()[:28])["fit"]


def test_an_implausible_row_is_kept_unless_excluded():
    rows = form_rows(B29=MEASUREMENT.heads[7][0] + 30)
    assert ("far-from-theory", "C29") in warned(compute(rows))
    assert compute(rows)["fit"] != compute(rows[:28])["fit"] == compute(rows, values={"exclude": "8"})["fit"]
    assert warned(compute(form_rows(D29=MEASUREMENT.heads[7][1]))) == [("negative-zeta", "D29")]


def test_one_row_gives_no_fit():
    assert compute(form_rows(B9=1)[:22])["fit"]["a"] is None


def test_the_assigned_row_must_exist():
    assert refusal(form_rows(B9=9)) == [("no-such-row", "B9")]


def test_the_other_bend():
    h = MEASUREMENT.heads[0]
    assert compute(form_rows(A31="Az ív megcsapolásai", B31="h4-h5"))["rows"][0]["le"] == pytest.approx(
        MEASUREMENT.length / 1000 * (h[3] - h[4]) / (h[0] - h[1])
    )


@pytest.mark.parametrize(
    ("header", "reading", "values"),
    [
        (["V [l]", "t [s]", "Δh [mm]"], [1, 10, 50], {}),
        (["Flow rate (mL/min)", "Head loss (m)"], [6000, 0.05], {}),
        (["Q [l/h]", "Δp [Pa]"], [360, 490.5], {}),
        (["q [l/s]", "h1 [cm]", "h2 [cm]"], [0.1, 25, 20], {}),
        (["Δh67 [mm]", "Δh12 [mm]"], [100, 50], {"C": "10"}),
        (["q [l/s]", "Δh [mm]"], [0.1, 4], {"rho_m": "13500"}),
    ],
)
def test_other_rigs(header, reading, values):
    row = compute([header, reading], values={"d": "12 mm", "l": "0.8 m", "t": "20", **values})["rows"][0]
    v = 1e-4 / (math.pi * 0.012**2 / 4)
    assert (row["Re"], row["f"]) == pytest.approx((v * 0.012 / 1.01e-6, 490.5 / (0.8 / 0.012 * 500 * v**2)))
    assert row["zeta"] is row["le"] is None
