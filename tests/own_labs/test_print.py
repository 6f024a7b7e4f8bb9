"""How a lab file's protocol words and sets its lines."""

import re

import pytest

import labreport
from labreport._model.expressions import Quantity
from labreport._report.markup import with_symbols
from tests.helpers import compute, evaluated, protocol_text

from .helpers import WEIR, lab_file, result, weir_rows


def printed(folder, more, **options):
    return protocol_text(weir_rows(), lab=lab_file(folder, WEIR + more), **options)


def example_text(kind):
    return protocol_text(labreport.new_workbook(kind, "en", example=True))


def test_a_function_is_worked_with_its_quantity_named_unless_only_a_mistake_has_it(tmp_path):
    slip = '[results.rise.mistakes.top]\nformula = "max(2 * mu)"\nexplanation = "Not that."'
    text = printed(tmp_path, result("rise", "last(mu) - first(mu)", more=slip))
    assert "First value (Weir coefficient):" in text and "Last value (Weir coefficient):" in text
    assert "Highest value" not in text and "Auxiliary term" not in text


def test_a_constant_with_a_unit_is_printed_as_typed_and_put_in_as_si(tmp_path):
    text = printed(tmp_path, result("H_e", "H + quantity(2.5, 'mm')", "mm"))
    assert "H + (2.5 mm) = 0.021 + (0.0025 m) = 0.02350 m" in text


def test_degrees_follow_their_number_and_hungarian_writes_tg(tmp_path):
    more = result("angle", "atan(mu_mean)", "°") + result("slope", "tan(angle)")
    text = printed(tmp_path, more, lang="hu")
    assert "= arctg(" in text and "= tg(" in text and " °" not in text
    assert "θ = 90°" in example_text("jet-impact")


@pytest.mark.parametrize("name", ["b = 90°", "b = 90 °"])
def test_a_series_is_found_by_its_angle_in_either_spelling(tmp_path, name):
    lab = 'format = 1\nname = "a"\ntitle = "A"\n[values.b]\nlabel = "Vane"\nunit = "°"\nper = "series"\n'
    lab += '[readings.F]\nlabel = "Force"\nunit = "N"\n'
    lab += result("top", "max(F)", "N") + result("flat", f"of(top, '{name}')", "N")
    rows = [["Vane [°]", "Force [N]"], [90, 1.5], [90, 2.5], [180, 4.0]]
    assert compute(rows, lab=lab_file(tmp_path, lab))["values"]["flat"] == 2.5


def test_a_per_cent_sign_stays_with_its_number():
    assert with_symbols("within 25 % at 20 °C", {}) == "within 25\xa0% at 20\xa0°C"


def test_a_lab_with_no_row_results_speaks_of_no_worked_row_and_no_table():
    text = example_text("falling-ball")
    assert "worked in full" not in text and "The table and" not in text
    assert "expanded uncertainty (about 95 %)" in text


@pytest.mark.parametrize(
    ("spread", "expected"),
    [(409, "106630 ± 410"), (4090, "106600 ± 4100"), (41, "106632 ± 41"), (996, "106600 ± 1000")],
)
def test_an_uncertainty_has_two_digits_at_most(spread, expected):
    assert Quantity("Re", "Re").with_spread(106632.4, spread, "en") == expected


def test_the_count_and_a_coefficients_error_keep_clear_of_the_labs_own_symbols(tmp_path):
    text = printed(tmp_path, result("n", "2 * mu") + '[fits.f]\nx = "H"\ny = "q"\nmodel = "line"\n')
    assert "number of points N;" in text and "ΣμN" in text and "sb′" in text


def test_the_findings_say_that_the_theory_has_an_uncertainty_too():
    assert "This also allows for the uncertainty of Nu" in example_text("tube-heat-transfer")


@pytest.mark.parametrize(("least", "is_printed"), [(1, True), (99, False)])
def test_a_lifted_line_is_printed_only_if_a_printed_result_rests_on_it(tmp_path, least, is_printed):
    text = printed(tmp_path, result("top", f"if(count(mu) > {least}, max(2 * mu))"))
    assert [name in text for name in ("Result top", "Number of values", "Highest value", "Auxiliary term")] == [
        is_printed
    ] * 4


@pytest.mark.parametrize("values", [{}, {"n_0": 2900}])
def test_a_pump_with_one_speed_prints_no_mean_speed(values):
    text = protocol_text(labreport.new_workbook("pump-curve", "en", example=True), values=values)
    assert "Mean (Speed)" not in text and ("Reduced head" in text) == bool(values)


def test_an_amount_does_not_break_at_the_slash_of_its_unit():
    pump = evaluated(labreport.new_workbook("pump-curve", "en", example=True))
    html = labreport.render(pump, format="html").data.decode()
    amounts = re.findall(r'(<span class="whole">)?63\.0[\d.± ]*\xa0l/min', html)
    assert len(amounts) == 2 and all(amounts)  # the worked line and the finding


def test_the_notation_leaves_functions_over_the_rows_to_their_lines():
    notation, rest = example_text("pitot-traverse").split("Aim and method")
    assert "Highest value" not in notation and "Auxiliary term" in notation and "Highest value (Velocity):" in rest
