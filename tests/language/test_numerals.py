import pytest

from labreport._language.numerals import places_of, significant


@pytest.mark.parametrize(
    ("value", "places"), [(0, 0), (1200.0, 0), (-15.8, 1), (0.1 + 0.2, 1), (1.31e-6, 8), (1e-5, 5), (2.5e20, 0)]
)
def test_the_places_that_a_number_needs(value, places):
    assert places_of(value) == places


@pytest.mark.parametrize(
    ("value", "text"),
    [(9.9995, "10.00"), (9.9994, "9.999"), (0.012345, "0.01235"), (9.9995e-5, "1.000·10⁻⁴"), (123456.5, "123457")],
)
def test_a_half_rounds_up_to_four_digits_also_where_it_carries(value, text):
    assert significant(value, "en") == text
