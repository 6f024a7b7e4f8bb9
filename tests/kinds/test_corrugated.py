import math

import pytest

from sample_data.simulation import colebrook
from tests.helpers import compute, evaluated, refusal

READINGS = [
    ["L [m]", 2],
    ["t [°C]", 20],
    [],
    ["Flow [l/h]", "h1 [mm]", "h2 [mm]"],
    [400, 369, 150],
    [700, 843, 150],
    [1000, 1618, 150],
]
DN16 = [["Preset", "DN16"], *READINGS]


def test_friction_factor_and_wave_class():
    data = compute(DN16)
    v = 1 / 3600 / (math.pi * 0.0158**2 / 4)
    assert (data["rows"][2]["Re"], data["rows"][2]["f"]) == pytest.approx(
        (v * 0.0158 / 1.0034e-6, 2 * 0.0158 * 9.81 * 1.468 / (2 * v**2)), rel=1e-4
    )
    assert (data["E"], data["wave"]) == (pytest.approx(2.4993, abs=1e-4), "short")
    assert [compute(DN16, values={"omega": pitch})["wave"] for pitch in (11, 14)] == ["between", "long"]


@pytest.mark.parametrize("reynolds", [1e4, 2e5])
def test_each_correlation_against_the_articles_formula(reynolds):
    d, pitch, height, crest, mean = 15.8, 4.8, 1.65, 2.4, 17.45
    x = 3.84e6 / reynolds**1.224
    expected = {
        "konobeev-long": (0.3164 + 8.2 * (height / pitch) ** 2) / reynolds**0.25,
        "konobeev-short": 0.123 / math.log10(mean / 2 / height) ** 2,
        "neil": 0.64 * (height / d) ** 0.5,
        "daniels-cleveland": 0.079 / (d / 25.4) ** 0.2
        + 2.38 * 2 / (2.713**x + 1 / 2.713**x) / (6 * math.log10(d / height) - 1.5) ** 3,
        "riley": (0.06352 * (pitch - crest) / height - 8.6e-3)
        * reynolds ** (0.299 * crest * height / pitch**2 - 0.0313),
        "whitehurst": 4
        * (0.01588 * (pitch - crest) / height - 0.00215)
        * reynolds ** (0.2987 * crest * height / pitch**2 - 0.0313),
        "hawthorne-helms": d / pitch * (1 - (d / (d + 0.438 * pitch)) ** 2) ** 2,
        "kauder": 3400
        * (height / d) ** 4.13
        * (height / pitch) ** (230 * (height / d) ** 2.1 - 0.7)
        * reynolds ** (0.193 * math.exp(-3300 * (height / d) ** 2.6 * height / pitch)),
    }
    predicted = evaluated(DN16)._outcome.predicted(reynolds)
    assert {key: predicted[key] for key in expected} == pytest.approx(expected)


def test_plain_pipe_formulas_satisfy_their_equations():
    rough, smooth, nikuradse, moody = (line.value for line in evaluated(DN16)._outcome.plain_pipe(1e4).lines())
    ratio = 1.65 / 15.8
    assert rough == pytest.approx(colebrook(1e4, ratio))
    assert smooth**-0.5 == pytest.approx(2 * math.log10(1e4 * smooth**0.5) - 0.8)
    assert nikuradse**-0.5 == pytest.approx(2 * math.log10(1 / ratio) + 1.14)
    assert moody**-0.5 == pytest.approx(-0.2 * math.log10((1.547 / 1e4 / moody**0.5) ** 9.445 + (ratio / 3.7) ** 10))


def test_the_ranking_is_by_deviation_and_marks_what_does_not_hold():
    ranking = compute(DN16)["ranking"]
    assert ranking == sorted(ranking, key=lambda one: (not one["holds"], one["rms"]))
    assert {one["key"] for one in ranking if not one["holds"]} == {"konobeev-long", "neil", "hawthorne-helms", "kauder"}


def test_an_impossible_profile_is_refused():
    assert refusal([["D [mm]", 15], *DN16]) == [("impossible-value", "B1")]
