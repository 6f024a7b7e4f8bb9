"""Numbers, units and dates as they are typed."""

from datetime import date

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from labreport._language.numerals import significant
from labreport._model.units import parse_unit
from labreport._reading.dates import parse_dates
from labreport._spreadsheets.typed_numbers import split_number

REGISTRY = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("text", "values", "unit"),
    [
        ("15,8", [15.8], ""),
        ("15,8 °C", [15.8], "°C"),
        ("20mm", [20], "mm"),
        ("1\xa0450,5", [1450.5], ""),
        ("1.234.567,5", [1234567.5], ""),
        ("1,234,567", [1234567], ""),
        ("1,450", [1.45, 1450], ""),
        ("0,450", [0.45], ""),
        ("1,31·10^-6", [1.31e-6], ""),
        ("1,31×10⁻⁶ m²/s", [1.31e-6], "m²/s"),
        ("1.31E-06", [1.31e-6], ""),
        ("10^-6", [1e-6], ""),
        ("−3,5", [-3.5], ""),
        ("2900 1/min", [2900], "1/min"),
        ("1 450 1/min", [1450], "1/min"),
        ("48,3\xa01/s", [48.3], "1/s"),
        ("2900 ± 10 1/perc", [2900], "1/perc"),
        ("2,1e-4 1/K", [2.1e-4], "1/K"),
        ("$12.5", [12.5], "$"),
    ],
)
def test_typed_numbers(text, values, unit):
    number = split_number(text)
    assert ([reading.value for reading in number.readings], number.unit) == (values, unit)


@pytest.mark.parametrize("text", ["", "abc", "1,2,3", "12 34", "3-4", "1/2", "1e999", "nan", "inf", "1..2", "5 ± x"])
def test_what_is_no_number(text):
    assert split_number(text) is None


@pytest.mark.parametrize("text", ["2 1/2", '2 1/2"', "2 1/2 in", "1/min", "29001/min", "2 11/min"])
def test_a_fraction_is_not_taken_for_a_unit_that_begins_with_1(text):
    assert split_number(text) is None


@given(
    st.integers(-(10**9), 10**9),
    st.integers(0, 5),
    st.sampled_from([(",", " "), (",", "."), (".", ","), (".", "'"), (",", "")]),
    st.sampled_from("-−"),
)
def test_a_written_number_is_among_its_readings(whole, places, marks, minus):
    value = whole / 10**places
    text = f"{value:_.{places}f}".replace(".", marks[0]).replace("_", marks[1]).replace("-", minus)
    assert value in [reading.value for reading in split_number(text).readings]


@given(st.floats(1e-12, 1e12), st.sampled_from(["hu", "en"]))
def test_a_printed_number_reads_back(value, lang):
    assert split_number(significant(value, lang)).readings[0].value == pytest.approx(value, rel=5.1e-4)


@given(st.text("0123456789,.-−e^·x ()/√mskg°%²⁻", max_size=14))
def test_any_text_is_read_or_rejected(text):
    number, unit = split_number(text), parse_unit(text)
    assert number is None or all(abs(reading.value) < float("inf") for reading in number.readings)
    assert unit is None or unit.factor > 0


@pytest.mark.parametrize(
    ("typed", "in_pint"),
    [
        ("cm³/(s·√mm)", "cm**3/s/mm**0.5"),
        ("CM3/S/SQRT(MM)", "cm**3/s/mm**0.5"),
        ("cm3/(s*sqrt mm)", "cm**3/s/mm**0.5"),
        ("l/perc", "l/min"),
        ("m^3/óra", "m**3/hour"),
        ("mL/min", "ml/min"),
        ("gpm", "gallon/min"),
        ("cfm", "ft**3/min"),
        ("mPa·s", "mPa*s"),
        ("mPas", "mPa*s"),
        ("MPa", "MPa"),
        ("kg/(ms)", "Pa*s"),
        ("kg m-3", "kg/m**3"),
        ("lb/ft³", "lb/ft**3"),
        ("N/kg", "m/s**2"),
        ("psi", "psi"),
        ("Hgmm", "mmHg"),
        ("mm H2O", "mmH2O"),
        ("cSt", "cSt"),
        ("10^-6 m²/s", "mm**2/s"),
        ("µm", "um"),
    ],
)
def test_units_agree_with_pint(typed, in_pint):
    expected = REGISTRY.Quantity(1, in_pint).to_base_units()
    unit = parse_unit(typed)
    assert unit.factor == pytest.approx(expected.magnitude, rel=1e-9)
    assert unit.dimension[:3] == tuple(expected.dimensionality[f"[{name}]"] for name in ("length", "mass", "time"))


@given(
    st.sampled_from(["mm", "cm", "m", "in", "ft"]),
    st.integers(1, 3),
    st.sampled_from(["s", "min", "hour"]),
    st.booleans(),
    st.sampled_from([str, str.upper]),
)
def test_composed_units_agree_with_pint(length, power, time, raised, case):
    exponent = "" if power == 1 else " ¹²³"[power] if raised else f"^{power}"
    expected = REGISTRY.Quantity(1, f"{length}**{power}/{time}").to_base_units().magnitude
    assert parse_unit(case(f"{length}{exponent} / {time}")).factor == pytest.approx(expected)


def test_temperatures_are_kept_in_celsius():
    assert [parse_unit(unit).to_si(value) for value, unit in ((68, "°F"), (293.15, "K"), (20, "℃"))] == pytest.approx(
        [20, 20, 20]
    )


@pytest.mark.parametrize(
    "text",
    [
        "2026-10-14",
        "2026. 10. 14.",
        "2026. október 14.",
        "2026. X. 14.",
        "14.10.2026",
        "10/14/2026",
        "14 Oct 2026",
        "October 14, 2026",
    ],
)
def test_dates(text):
    assert parse_dates(text) == [date(2026, 10, 14)]


def test_an_ambiguous_date_has_both_readings():
    assert parse_dates("03/04/2026") == [date(2026, 3, 4), date(2026, 4, 3)]
