import pytest

from labreport._language.numerals import places_of


@pytest.mark.parametrize(
    ("value", "places"), [(0, 0), (1200.0, 0), (-15.8, 1), (0.1 + 0.2, 1), (1.31e-6, 8), (1e-5, 5), (2.5e20, 0)]
)
def test_the_places_that_a_number_needs(value, places):
    assert places_of(value) == places
