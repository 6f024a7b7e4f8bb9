"""What the protocols say in words must be true, and their symbols consistent."""

import io
import math
import re

import pytest
from openpyxl import load_workbook

import labreport
from tests.helpers import KINDS, SAMPLES, compute, form_rows, protocol_text, warned


def test_optima_at_a_limit_are_not_fitted_or_called_a_minimum():
    sheet, options = SAMPLES / "economic-diameter-en.xlsx", {"values": {"cap": "40 Pa/m"}}
    data, text = compute(sheet, **options), protocol_text(sheet, **options)
    assert (all(row["limit"] for row in data["rows"]), data["fit"]) == (True, {"C": None, "Y": None})
    assert ("minimum of the total cost, found" in text, "1393.5" in text, "sign is corrected" in text) == (
        False,
        True,
        True,
    )


def test_a_corrugated_reading_that_is_four_times_too_high_is_warned_about():
    runs = [[q, 5.7e-4 * q * q * 2.5 * (4 if q == 500 else 1)] for q in range(300, 1000, 100)]
    rows = [["Preset", "DN16"], ["Pipe length [m]", 2], ["t [°C]", 20], [], ["q [l/h]", "ΔH [mm]"], *runs]
    assert warned(compute(rows)) == [("stray-reading", "B8")]


@pytest.mark.parametrize("kind", ["pipe-loss", "heat-exchanger"])
def test_one_symbol_for_the_friction_factor(kind):
    assert "λ" not in protocol_text(SAMPLES / f"{kind}.xlsx")


@pytest.mark.parametrize("kind", KINDS)
def test_no_raw_index_is_printed_and_a_suffix_joins_its_per_cent_sign(kind):
    text = protocol_text(SAMPLES / f"{kind}.xlsx", lang="hu")
    assert re.findall(r"\w_\w+| %-", text) == []


def test_other_units_are_converted_in_print():
    assert "1 in = 0.0254 m" in protocol_text(form_rows(), values={"d": "0.79 in"})


def test_the_exchangers_task_uses_colebrook_and_its_cover_names_the_tutor():
    sheet = SAMPLES / "heat-exchanger.xlsx"
    pipe = compute(sheet, values={"task_k": "0"})["task"]["elements"][0]
    assert pipe["f"] ** -0.5 == pytest.approx(-2 * math.log10(2.51 / pipe["Re"] / pipe["f"] ** 0.5))
    assert "Tankörvezető" in protocol_text(sheet, lang="hu")


@pytest.mark.parametrize("kind", KINDS)
def test_a_blank_prints_at_full_size_with_even_columns_and_promises_only_what_it_has(kind):
    sheet = load_workbook(io.BytesIO(labreport.new_workbook(kind, "en"))).worksheets[0]
    widths = [column.width for column in sheet.column_dimensions.values() for _ in range(column.min, column.max + 1)]
    millimetres = sum(7 * width for width in widths) / 96 * 25.4  # a character is 7 pixels wide
    assert (len(set(widths)), millimetres < 297 - 25.4, sheet.page_setup.fitToHeight) == (1, True, 0)
    has_green = any(cell.fill.fgColor.rgb.endswith("E3F3E1") for row in sheet.iter_rows() for cell in row)
    assert ("Green" in sheet["A2"].value) == has_green
