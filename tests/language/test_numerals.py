import pytest

from labreport._language.numerals import fixed, places_of, significant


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


@pytest.mark.parametrize(
    ("value", "text"), [(1.2e9, "1.2·10⁹"), (-1e8, "−1·10⁸"), (123456789, "1.23456789·10⁸"), (5e7, "50000000.0")]
)
def test_a_number_with_an_exponent_is_not_filled_up_with_zeros(value, text):
    assert fixed(value, "en", 1) == text
