"""The named exercises are those of the course's handout, with its worked answers or the errata's."""

import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import labreport
from labreport._kinds.pipeline.result_tables import iteration_table
from tests.helpers import compute, evaluated, refusal, warned

COLUMNS = {
    "L": "L [m]",
    "d": "d [mm]",
    "a": "a [mm]",
    "b": "b [mm]",
    "core": "d_i [mm]",
    "A": "A [m²]",
    "k": "k [mm]",
    "f": "λ",
    "zeta": "ζ",
    "le": "l_e [m]",
    "eta": "η [%]",
    "n": "Count",
    "wall": "Material",
    "H": "Head [m]",
    "z": "End height [m]",
}
LABELS = {
    "rho": "Density [kg/m³]",
    "nu": "Kinematic viscosity [m²/s]",
    "mu": "Dynamic viscosity [Pa·s]",
    "t": "Water temperature [°C]",
    "g": "g [m/s²]",
    "q": "Flow [m³/h]",
    "v": "Velocity [m/s]",
    "inlet": "Inlet",
    "p": "Inlet overpressure [Pa]",
    "z": "Inlet height [m]",
    "outlet": "Outlet",
    "z_out": "Outlet height [m]",
    "p_out": "Outlet overpressure [Pa]",
    "A_in": "Inlet area [m²]",
    "dh": "Manometer deflection [mm]",
    "answer": "Answer",
}


def line(*elements, **fields):
    fields = {"rho": 1000, "nu": 1e-6, "g": 10, "inlet": "pipe", "p": "?", "z": 0, "outlet": "jet", "z_out": 0} | fields
    rows = [[LABELS[key], value] for key, value in fields.items() if value is not None]
    return [*rows, [], ["Element", *COLUMNS.values()], *([name, *map(sizes.get, COLUMNS)] for name, sizes in elements)]


TWO_TANKS = {"nu": 1.5e-6, "q": 18, "inlet": "tank", "z": 1.2, "outlet": "tank", "z_out": 0.8}
NOZZLE_LINE = (("pipe", {"L": 300, "d": 200, "k": 0.2}), ("nozzle", {"d": 100}))
NOZZLE_ENDS = {"nu": 1.3e-6, "q": "?", "p": 0, "z": 20, "inlet": "tank"}


def test_borda_carnot_with_its_manometer():
    printed = {"rho": 1, "A_in": 0.1, "v": 30, "dh": "?"} | dict.fromkeys(("nu", "inlet", "p", "z", "z_out"))
    data = compute(line(("expansion", {"A": 0.5}), **printed))
    assert (data["loss"], data["p_inlet"], data["value"], data["warnings"]) == (
        pytest.approx(288),
        pytest.approx(-144),
        pytest.approx(-0.0144),
        [],
    )
    with_a_pipe = compute(line(("pipe", {"L": 0, "A": 0.1}), ("expansion", {"A": 0.5}), rho=1, nu=1.5e-5, v=30))
    assert (with_a_pipe["manometer"], "U-tube" in str(with_a_pipe["assumptions"])) == (pytest.approx(-0.0144), False)
    backwards = compute(line(("expansion", {"A": 0.5}), **printed | {"v": "?", "dh": -14.4}))
    assert backwards["value"] == pytest.approx(30)


def test_air_duct_asks_for_its_loss_alone():
    no_ends = dict.fromkeys(("inlet", "p", "z", "outlet", "z_out"))
    data = compute(line(("pipe", {"L": 100, "a": 200, "b": 400}), rho=1, nu=2e-5, v=10, **no_ends))
    assert (data["loss"], data["value"], data["p_inlet"], data["warnings"]) == (
        pytest.approx(310, abs=0.5),
        None,
        None,
        [],
    )


def test_two_tanks():
    assert compute(line(("pipe", {"L": 10, "d": 50}), **TWO_TANKS))["p_inlet"] == pytest.approx(11247, abs=0.5)
    assert compute(line(("pipe", {"L": 10, "d": 50, "k": 0.1}), **TWO_TANKS))["elements"][0]["f"] == pytest.approx(
        0.02537, abs=5e-6
    )


def test_lubricator():
    data = compute(line(("cső", {"L": 10, "d": 1}), rho=800, nu=None, mu=1e-4, v=0.08, inlet="tartály", p=0, z="?"))
    assert (data["loss"], data["z_inlet"]) == pytest.approx((2560, 0.32032))


def test_valve_and_diffuser():
    pipe = {"L": 5, "f": 0.025}
    data = compute(
        line(
            ("pipe", {**pipe, "d": 50}),
            ("fitting", {"zeta": 3}),
            ("pipe", pipe),
            ("diffuser", {"d": 100, "eta": 70}),
            ("pipe", {"L": 10, "f": 0.025}),
            v=10,
        )
    )
    assert [element["loss"] for element in data["elements"]] == pytest.approx([125000, 150000, 125000, 14062.5, 7812.5])
    assert data["p_inlet"] == pytest.approx(375000)


def test_water_channel():
    data = compute(line(("pipe", {"L": 30, "a": 60, "b": 40}), ("nozzle", {"A": 0.0012}), v=1.5, inlet="tank", z=1))
    assert (data["elements"][0]["d"], data["p_inlet"]) == pytest.approx((0.048, 8064), rel=1e-4)


def test_iteration_by_hand_starts_as_the_handouts_does():
    outcome = evaluated(line(*NOZZLE_LINE, **NOZZLE_ENDS))._outcome
    first, *_, converged = iteration_table(outcome).rows
    assert first[1:4] + first[5:6] == pytest.approx([0.02, 46, 2.94884, 453668], rel=1e-5)
    assert converged[1] == pytest.approx(0.02030, abs=5e-6)


def test_annulus_contraction_and_water_by_temperature():
    data = compute(
        line(("pipe", {"L": 0, "d": 50, "core": 30}), ("contraction", {"d": 20}), rho=None, nu=None, t=20, v=1)
    )
    assert data["elements"][0]["Re"] == pytest.approx(0.02 / 1.0034e-6, rel=1e-4)
    assert data["loss"] == pytest.approx(0.5 * (1 - 1 / 4) * 998.21 / 2 * 16, rel=1e-5)


def test_a_fitting_by_name_is_more_of_its_pipe():
    named = compute(
        line(("pipe", {"L": 10, "d": 50, "wall": "öntöttvas"}), ("elbow", {"n": 2}), ("fitting", {"le": 4}), q=18)
    )
    assert named["loss"] == pytest.approx(compute(line(("pipe", {"L": 17, "d": 50, "k": 0.259}), q=18))["loss"])


def test_an_unknown_name_gets_suggestions():
    with pytest.raises(labreport.SheetError, match=r"“gate vlave” is not a known name\. The nearest are: gate valve"):
        compute(line(("pipe", {"L": 10, "d": 50}), ("gate vlave", {}), q=18))


@pytest.mark.parametrize(
    ("sheet", "code"),
    [
        (line(("pipe", {"L": 10, "d": 50}), q=18, p=0), "no-unknown"),
        (line(("pipe", {"L": 10, "d": "?"}), q=18), "several-unknowns"),
        (line(*NOZZLE_LINE, **NOZZLE_ENDS | {"z": -1}), "no-solution"),
        (line(("pipe", {"L": 10, "d": 50}), ("expansion", {"d": 40}), q=18), "impossible-value"),
        (line(("pipe", {"L": 10, "d": 50}), ("fitting", {}), q=18), "unclear-element"),
        (line(("pipe", {"L": 10, "d": 50, "a": 5}), q=18), "unclear-size"),
        (line(("pipe", {"d": 50}), q=18), "missing-value"),
    ],
)
def test_refusals(sheet, code):
    assert [found for found, _ in refusal(sheet)] == [code]


def test_a_head_between_two_laws_gets_the_bounds():
    # At Re = 2300, v = 0.23 m/s; 64/Re needs 736 Pa and Blasius 1207 Pa.
    with pytest.raises(
        labreport.SheetError, match=r"Re = 2300 .* from 736 Pa to 1207 Pa.* between 0\.05\d+ m³/h and 0\.07\d+ m³/h"
    ):
        compute(line(("pipe", {"L": 10, "d": 10}), q="?", p=1000))


def test_a_value_that_an_element_does_not_use_is_not_dropped_silently():
    assert "unused-value" in dict(warned(compute(line(("pipe", {"L": 10, "d": 50, "zeta": 2}), q=18))))


@given(
    st.floats(5, 300),
    st.floats(0.01, 8),
    st.floats(1, 500),
    st.sampled_from([None, 0.01, 0.2]),
    st.sampled_from(
        [
            (),
            (("fitting", {"zeta": 2, "n": 3}),),
            (("elbow", {}), ("nozzle", {"d": 4})),
            (("diffuser", {"d": 400, "eta": 60}),),
            (("expansion", {"d": 400}), ("pipe", {"L": 9})),
        ]
    ),
    st.sampled_from(["tank", "pipe"]),
    st.sampled_from(["tank", "jet"]),
    st.sampled_from(["q", "z", "d"]),
)
def test_solving_for_another_unknown_returns_the_start(d, v, length, k, more, inlet, outlet, unknown):
    start = {"q": v * math.pi * d**2 / 4e6 * 3600, "z": 3.0, "d": d}

    def solved(p, q, z, d):
        return evaluated(
            line(("pipe", {"L": length, "d": d, "k": k}), *more, q=q, z=z, p=p, inlet=inlet, outlet=outlet)
        )

    p = solved("?", **start).data()["p_inlet"]
    result = solved(p, **start | {unknown: "?"})
    data = result.data()
    assume("several-solutions" not in dict(warned(data)))
    assert (data["q"] * 3600, data["z_inlet"], data["elements"][0]["d"] * 1000) == pytest.approx(
        tuple(start.values()), rel=1e-5
    )
    if unknown != "z":
        outcome = result._outcome
        assert outcome.closing(outcome.state)[unknown] == pytest.approx(outcome.root, rel=1e-5)


def test_an_unknown_column_is_not_dropped_silently_and_capital_k_is_a_loss_coefficient():
    def sheet(header):
        return [*line(q=18)[:-1], ["Element", "L [m]", "d [mm]", header], ["pipe", 10, 50], ["elbow", None, None, 2]]

    assert ("unknown-label", "D11") in warned(compute(sheet("Tényező")))
    assert compute(sheet("K"))["loss"] == compute(sheet("ζ"))["loss"]
