import csv
import math
import statistics

import pytest

from sample_data.simulation import colebrook
from tests.helpers import DATA, assert_same_result, changed, compute, refusal, warned

GEOMETRY = [
    ["köpeny külső átmérője (Dk)", "0,050 m"],
    ["köpeny belső átmérője (becsült, Db)", "0,046 m"],
    ["belső cső belső átmérője (dk)", "0,026 m"],
    ["belső cső külső átmérője (db)", "0,030 m"],
    ["a hőcserélő hossza (L)", "4 m"],
    [],
]
HEADER = [
    ["idő [min]", "Meleg áram", None, None, None, "Hideg áram"],
    [
        None,
        "T1,be [°C]",
        "T1,ki [°C]",
        "ΔV1 [m3]",
        "t1 [s]",
        "T2,be [°C]",
        "T2,köz [°C]",
        "T2,ki [°C]",
        "ΔV1 [m3]",
        "t2 [s]",
        "Állapot",
    ],
]


def sheet(*readings):
    """Each reading is (T1,be, T1,ki, t1, T2,be, T2,ki, t2, state)."""
    return (
        GEOMETRY
        + HEADER
        + [
            [2 * n, a, b, 0.01, t1, c, 19, d, 0.01, t2, *state]
            for n, (a, b, t1, c, d, t2, *state) in enumerate(readings)
        ]
    )


STEADY = (55, 45, 50, 15, 25, 50)


def test_a_state_against_iapws_table_values():
    state = compute(sheet(*[STEADY] * 5))["states"][0]
    area = math.pi * (0.046**2 - 0.03**2) / 4
    assert state["hot"]["Re"] == pytest.approx(4 * 2e-4 * 988.04 / (math.pi * 0.026 * 0.5465e-3), rel=2e-4)
    assert (state["cold"]["area"], state["cold"]["de"], state["cold"]["t_mean"]) == pytest.approx((area, 0.016, 20))
    assert state["cold"]["Re"] == pytest.approx(2e-4 / area * 0.016 * 998.21 / 1.0016e-3, rel=2e-4)
    assert state["lmtd"] == 30  # equal end differences
    assert state["U"] == pytest.approx(
        2e-4 * 10 * (988.04 * 4181.3 + 998.21 * 4184.1) / 2 / 30 / (math.pi * 0.03 * 4), rel=2e-4
    )


def test_least_flows_for_turbulence():
    least = compute(sheet(*[STEADY] * 5))["least_flow"]
    assert (least["hot"] * 3600, least["cold"] * 3600) == pytest.approx((0.1691, 0.4942), abs=5e-5)


def test_a_laminar_jacket_uses_the_annulus_constant():
    cold = compute(sheet(*[(55, 50, 50, 15, 25, 100)] * 5))["states"][0]["cold"]
    assert cold["f"] * cold["Re"] == pytest.approx(95.7, abs=0.05)


def test_the_log_is_split_where_a_flow_steps_and_the_last_five_count():
    data = compute(
        sheet((55, 35, 50, 15, 17, 50), *[STEADY] * 5, (55, 41, 25, 15, 20, 50), *[(55, 49, 25, 15, 27, 50)] * 5)
    )
    assert [state["readings"] for state in data["states"]] == [[2, 3, 4, 5, 6], [8, 9, 10, 11, 12]]


def test_one_mistimed_reading_is_no_new_state():
    data = compute(sheet(*[STEADY] * 3, (55, 45, 70, 15, 25, 50), *[STEADY] * 2))
    assert len(data["states"]) == 1
    assert ("flow-varies", "E12") in warned(data)


def test_marked_states_and_the_mean_of_the_quotients():
    data = compute(sheet(STEADY, (55, 45, 48, 15, 25, 50, 1), (55, 45, 52, 15, 25, 50, 1)))
    assert data["states"][0]["hot"]["q"] == pytest.approx((0.01 / 48 + 0.01 / 52) / 2)
    assert "few-readings" in dict(warned(data))


@pytest.mark.parametrize(
    ("readings", "code"),
    [
        ([(55, 43 + n / 2, 50, 15, 25, 50) for n in range(5)], "not-steady"),
        ([(45, 55, 50, 15, 25, 50)] * 5, "impossible-temperatures"),
        ([(55, 45, 50, 15, 20, 50)] * 5, "imbalance"),
    ],
)
def test_warnings(readings, code):
    assert code in dict(warned(compute(sheet(*readings))))


def test_the_streams_can_change_places():
    assert compute(sheet(*[STEADY] * 5), values={"hot_side": "jacket"})["states"][0]["hot"]["de"] == pytest.approx(
        0.016
    )


def test_columns_named_only_under_their_stream():
    names = ["Inlet [°C]", "Outlet [°C]", "Flow [l/h]"]
    rows = [*GEOMETRY, ["Cold water", None, None, "Hot water"], names * 2, *[[15, 25, 720, 55, 45, 720]] * 5]
    expected = compute(sheet(*[STEADY] * 5))["states"][0]
    assert_same_result(compute(rows)["states"][0]["hot"], expected["hot"])


def test_a_tube_wider_than_its_jacket_is_refused():
    assert refusal(changed(sheet(*[STEADY] * 5), B4=0.05)) == [("impossible-value", "B4")]


def test_heat_flows_and_ua_agree_with_the_notre_dame_authors():
    states = compute(DATA / "notredame-readings.csv")["states"]
    theirs = list(csv.DictReader((DATA / "notredame-results.csv").read_text().splitlines()))
    assert len(states) == 8
    for place, state in enumerate(states):
        means = [
            1000 * statistics.fmean(float(row[key]) for row in theirs[3 * place : 3 * place + 3])
            for key in ("Qh_kW", "Qc_kW", "UA_kW_K")
        ]
        assert [state["hot"]["heat"], state["cold"]["heat"], state["UA"]] == pytest.approx(means, rel=0.02)


def test_the_calculation_task_by_equivalent_lengths():
    task = [
        [],
        ["A csőszakasz hossza [m]", 20],
        ["A csővezeték átmérője [mm]", 50],
        ["anyaga", "sima"],
        ["Térfogatáram a csővezetékben [l/s]", 2],
        ["A víz hőmérséklete a csővezetékben", 20],
    ]
    data = compute([*sheet(*[STEADY] * 5), *task, [], ["Szerelvény", "Darab"], ["könyök", 3], ["tolózár", 1]])
    v = 2e-3 / (math.pi * 0.05**2 / 4)
    assert data["task"]["loss"] == pytest.approx(
        colebrook(v * 0.05 / 1.0034e-6) * (400 + 3 * 30 + 8) * 998.21 / 2 * v**2, rel=1e-4
    )
