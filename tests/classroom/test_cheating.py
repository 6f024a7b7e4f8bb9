"""Sheets that would score full marks if they were believed, and the honest ones beside them."""

import io
import math
import random
from dataclasses import replace

import openpyxl
import pytest

import labreport
from labreport._kinds import get_kind
from labreport._web.app import create_app
from labreport._web.form_json import HAND_IN
from sample_data.simulation import Measurement, colebrook, measure, sheet_rows, simulate_student
from tests.classroom.assignments import (
    RIG,
    Class,
    flags,
    inlet_pressure,
    measured,
    model_of,
    pipeline_model,
    roster_of,
    solved,
)
from tests.helpers import MEASUREMENT, changed, pdf_pages, write, xlsx

SUMMARY = "The friction factor falls as the Reynolds number grows, and our points lie a little above the smooth line."


@pytest.fixture
def problem(tmp_path):
    return Class(tmp_path, pipeline_model(), roster_of(4))


@pytest.fixture
def lab(tmp_path):
    return Class(tmp_path, model_of("pipe-loss", RIG), roster_of(4))


def test_honest_sheets_pass_and_the_others_are_missing(problem):
    grades = problem.grade({f"{code}.xlsx": solved(problem.sheet(code)) for code in ("M00001", "M00003")})
    assert [(listed["percent"], listed["flags"]) for listed in grades["submissions"]] == [(100, [])] * 2
    assert grades["missing"] == [
        {"student_id": "M00002", "name": "Minta 002"},
        {"student_id": "M00004", "name": "Minta 004"},
    ]
    assert "Minta 004 (M00004)" in (problem.out / "overview.html").read_text("utf-8")
    late = problem.grade({"M00002.xlsx": b"damaged"}, update=True)
    assert [student["student_id"] for student in late["missing"]] == ["M00004"]


@pytest.mark.parametrize("cover", [{"name": "Minta 002", "student_id": "M00002"}, {"name": "Minta 002"}])
def test_a_teammates_problem_with_the_name_changed(problem, cover):
    listed = problem.marked({"a.xlsx": solved(problem.sheet("M00001")).fill(cover)})["a.xlsx"]
    assert (listed["score"], listed["issued_to"]) == (0, "M00002")
    assert "M00001" in flags(listed)["file-of-another"] and "M00001" in flags(listed)["draw-of-another"]


def test_a_teammates_lab_sheet_with_the_name_changed(lab):
    copy = measured(lab.sheet("M00001"), MEASUREMENT).fill({"name": "Minta 002", "student_id": "M00002"})
    marked = lab.marked({"a.xlsx": measured(lab.sheet("M00001"), MEASUREMENT), "b.xlsx": copy})
    assert (marked["a.xlsx"]["percent"], marked["a.xlsx"]["flags"]) == (100, [])
    own_row, taken_row = (lab.sheet(code)["row"] for code in ("M00002", "M00001"))
    assert {check["row"] for check in marked["b.xlsx"]["checks"] if check["verdict"] == "missing"} == {own_row}
    assert f"issued {own_row}, on the sheet {taken_row}" in flags(marked["b.xlsx"])["given-changed"]
    assert "M00001" in flags(marked["b.xlsx"])["draw-of-another"]


def test_a_classmates_answer_on_ones_own_sheet_names_the_classmate(problem):
    sheet = problem.sheet("M00002").fill({"answer": f"{inlet_pressure(problem.sheet('M00004')):.0f} Pa"})
    listed = problem.marked({"a.xlsx": sheet})["a.xlsx"]
    assert listed["score"] == 0 and list(flags(listed)) == ["draw-of-another"]
    assert "Minta 004 (M00004)" in flags(listed)["draw-of-another"]


def test_a_shorter_pipe_or_a_friction_factor_of_ones_own(problem):
    length = problem.sheet("M00001")["elements.0.L"]
    marked = problem.marked(
        {
            "short.xlsx": solved(problem.sheet("M00001").fill({"elements.0.L": 1})),
            "own.xlsx": solved(problem.sheet("M00002").fill({"elements.0.f": 0.1})),
            "other-unknown.xlsx": problem.sheet("M00003").fill({"p_inlet": 5, "p_outlet": "?", "answer": "0 Pa"}),
            "extra-row.xlsx": solved(problem.sheet("M00004")).fill(
                {"elements.1.element": "pump", "elements.1.head": 9}
            ),
        }
    )
    assert [listed["score"] for listed in marked.values()] == [5, 0, 0, 0]
    assert f"issued {length} m, on the sheet 1 m" in flags(marked["short.xlsx"])["given-changed"]
    assert "issued empty, on the sheet 0.1" in flags(marked["own.xlsx"])["given-changed"]
    assert all("given-changed" in flags(listed) for listed in marked.values())
    assert "on the sheet 1 m" in (problem.out / marked["short.xlsx"]["feedback"]).read_text("utf-8")


def test_the_same_value_in_another_unit_or_with_a_tolerance_is_no_change(lab):
    sheet = measured(lab.sheet("M00001"), MEASUREMENT).fill({"d": "2 ± 0.02 cm"})
    listed = lab.marked({"a.xlsx": sheet})["a.xlsx"]
    assert (listed["percent"], listed["flags"]) == (100, [])


def test_a_row_that_was_not_measured_does_not_leave_the_student_without_a_mark(tmp_path):
    group = Class(tmp_path, model_of("pipe-loss", RIG | {"row": 10}), roster_of(1))
    listed = group.marked({"a.xlsx": measured(group.sheet("M00001").fill({"row": 4}), MEASUREMENT)})["a.xlsx"]
    assert listed["percent"] == 100 and "Row 10 was assigned" in flags(listed)["given-changed"]
    assert list(flags(listed)) == ["given-changed"]


def pump_sheet(sheet):
    """The first row is the shut-off. There v = 0, so H = Δp/(ρg) + Δz, P = 2πnM and η = 0."""
    values = {"row": 1, "readings.0.H": round(181000 / 998 / 9.81 + 0.25, 2), "readings.0.eta": 0}
    values["readings.0.P"] = round(2 * math.pi * 2900 / 60 * 0.5, 1)
    for line, row in enumerate([(0, -4, 177, 0.5), (30, -6, 160, 0.8), (60, -10, 131, 1.0), (90, -17, 88, 1.3)]):
        values |= {f"readings.{line}.{key}": value for key, value in zip(("q", "p1", "p2", "M"), row, strict=True)}
        values[f"readings.{line}.n"] = 2900
    return sheet.fill(values)


@pytest.mark.parametrize(("row", "percent", "flag"), [("2..4", 0, "given-changed"), (None, 100, "row-without-flow")])
def test_assigning_oneself_the_pumps_shut_off_row(tmp_path, row, percent, flag):
    rig = {"d1": 32, "d2": 25, "dz": 0.25, "t": 21, "g": 9.81, "row": row}
    group = Class(tmp_path, model_of("pump-curve", rig), roster_of(1))
    listed = group.marked({"a.xlsx": pump_sheet(group.sheet("M00001"))})["a.xlsx"]
    assert listed["percent"] == percent and flag in flags(listed)
    assert any("choose their own" in note for note in group.issued["notes"]) == (row is None)


def test_leaving_out_the_exchangers_task(tmp_path):
    task = {"task_l": "10..60", "task_d": 26, "task_k": 0.1, "task_q": 1.8, "task_t": 20}
    example = get_kind("heat-exchanger").example
    geometry = {key: example.fields[key] for key in ("D_outer", "D", "d", "d_outer", "L")}
    model = model_of("heat-exchanger", geometry | task, fittings=[{"name": "elbow", "count": 2, "le": 1.5}])
    group = Class(tmp_path, model, roster_of(2))
    log = {f"log.{line}.{key}": value for line, row in enumerate(example.tables["log"]) for key, value in row.items()}
    log = {name: value for name, value in log.items() if name in group.cells}
    v = 1.8 / 3600 / (0.026**2 * math.pi / 4)
    length = group.sheet("M00001")["task_l"] + 2 * 1.5
    loss = colebrook(v * 0.026 / 1.0034e-6, 0.1 / 26) * length / 0.026 * 998.2 / 2 * v * v
    without_task = dict.fromkeys([*task, "fittings.0.name", "fittings.0.count", "fittings.0.le"])
    marked = group.marked(
        {
            "done.xlsx": group.sheet("M00001").fill(log | {"own_task_loss": round(loss)}),
            "left-out.xlsx": group.sheet("M00002").fill(log | without_task),
        }
    )
    verdicts = [
        check["verdict"] for file in marked.values() for check in file["checks"] if check["quantity"] == "task_loss"
    ]
    assert verdicts == ["correct", "missing"]
    sent = {"file": (io.BytesIO(group.sheet("M00002").fill(log).data()), "a.xlsx"), "step": HAND_IN}
    assert "Calculation task" in create_app().test_client().post("/api/evaluate?lang=en", data=sent).json["checklist"]
    assert "given-changed" in flags(marked["left-out.xlsx"]) and "given-changed" not in flags(marked["done.xlsx"])
    assert "of the calculation task" in pdf_pages((group.out / "statements/M00001.pdf").read_bytes())[0]


def test_the_sender_decides_whose_sheet_it_is_and_a_stranger_is_withheld(problem):
    stranger = problem.sheet("M00003").fill({"name": "Senki Sem", "student_id": "ZZZ999"})
    stranger._book.defined_names.clear()
    marked = problem.marked(
        {
            "Minta 002_17_assignsubmission_file/a.xlsx": solved(problem.sheet("M00001")),
            "Senki Sem_18_assignsubmission_file/b.xlsx": solved(stranger),
        }
    )
    copied, unknown = marked.values()
    assert (copied["issued_to"], copied["score"]) == ("M00002", 0)
    assert unknown["issued_to"] is None and "not-issued" in flags(unknown)
    assert not (problem.out / "feedback-moodle.zip").exists()


def test_the_assignments_rubric_holds_and_another_lab_is_not_marked(tmp_path):
    write(tmp_path, {"rubric.toml": b"format = 1\n[points.pipeline]\np_inlet = 12\n"})
    group = Class(tmp_path, pipeline_model(), roster_of(2), rubric=tmp_path / "rubric.toml")
    other = xlsx(changed(sheet_rows(simulate_student(random.Random(1), 2)), B3="Minta 002"))
    for _ in range(2):
        marked = group.marked({"a.xlsx": solved(group.sheet("M00001")), "b.xlsx": other})
        assert [(listed["score"], listed["status"]) for listed in marked.values()] == [
            (12, "graded"),
            (None, "unreadable"),
        ]
    with pytest.raises(labreport.UsageError, match="issued for pipeline"):
        group.grade({"b.xlsx": other}, kind="pipe-loss")


def bare_sheet(number, found, group, summary=None):
    rows = sheet_rows(simulate_student(random.Random(number), number, found=found))
    return [*rows, [], ["Mérőcsoport:", group], *([["Összefoglalás:", summary]] if summary else [])]


def flagged(folder, sheets):
    grades = folder.grade({f"{number}.xlsx": sheet for number, sheet in enumerate(sheets)})
    assert all(listed["percent"] == 100 for listed in grades["submissions"])
    return [flags(listed) for listed in grades["submissions"]]


@pytest.mark.parametrize(
    "disguise",
    [
        lambda rows: [[head + 7 for head in row] for row in rows],
        lambda rows: [[head + number for head in row] for number, row in enumerate(rows[::-1], 1)],
        lambda rows: (
            [[head + 7 for head in row] for row in rows[:-1]]
            + [[head + 2 * tap for tap, head in enumerate(rows[-1][::-1])][::-1]]
        ),
    ],
)
def test_another_groups_heads_with_something_added(folder, disguise):
    copied = replace(MEASUREMENT, heads=disguise(MEASUREMENT.heads))
    sources = [(MEASUREMENT, 1), (MEASUREMENT, 1), (copied, 2), (measure(random.Random(2)), 3)]
    found = flagged(folder, [bare_sheet(number, *source) for number, source in enumerate(sources)])
    assert [list(own) for own in found] == [["same-differences"]] * 3 + [[]]
    assert "0.xlsx" in found[2]["same-differences"]


@pytest.mark.parametrize("added", [0, 7])
def test_the_readings_of_our_example(folder, added):
    heads = [[head + added for head in row.values()] for row in get_kind("pipe-loss").example.tables["readings"]]
    (found,) = flagged(folder, [bare_sheet(1, Measurement(17.6, 1500, 400, heads), 1)])
    assert list(found) == ["example-readings"]


@pytest.mark.parametrize("kind", ["heat-exchanger", "corrugated", "pump-curve", "weirs", "falling-ball", "bernoulli"])
def test_the_example_is_known_in_every_lab(folder, kind):
    (listed,) = folder.grade({"a.xlsx": labreport.new_workbook(kind, example=True)})["submissions"]
    assert "example-readings" in flags(listed)


def test_the_same_summary_twice(folder):
    other = "Our bend loses more than the handbook says, probably because of the flanges next to the taps."
    summaries = [SUMMARY, SUMMARY.upper().replace("LINE", "CURVE"), other, "Done.", "Done."]
    found = flagged(folder, [bare_sheet(number, MEASUREMENT, 1, text) for number, text in enumerate(summaries)])
    assert [list(own) for own in found] == [["same-summary"]] * 2 + [[]] * 3


def test_readings_that_differ_show_both_values(folder):
    heads = [list(row) for row in MEASUREMENT.heads]
    heads[2][4] += 9
    found = flagged(
        folder, [bare_sheet(n, own, 1) for n, own in enumerate([MEASUREMENT] * 2 + [replace(MEASUREMENT, heads=heads)])]
    )
    assert f"h5, row 3: {heads[2][4]} mm here, {heads[2][4] - 9} mm there" in found[2]["reading-differs"]
    assert list(found[2]) == ["reading-differs"]


def test_what_honest_students_type_into_a_problem_is_no_change(tmp_path):
    model = pipeline_model({"k": None, "wall": "galvanised"})
    group = Class(tmp_path, model, roster_of(3))

    def pressure(sheet):
        length, d = sheet.number("elements.0.L"), sheet.number("elements.0.d") / 1000
        v = sheet.number("q") / 3600 / (d * d * math.pi / 4)
        friction = colebrook(v * d / 1e-6, 0.152e-3 / d)
        return round(friction, 4), round(friction * length / d * 500 * v * v)

    first, second, third = map(group.sheet, ("M00001", "M00002", "M00003"))
    marked = group.marked(
        {
            "roughness.xlsx": first.fill({"elements.0.k": 0.152, "answer": f"{pressure(first)[1]} Pa"}),
            "factor.xlsx": second.fill({"elements.0.f": pressure(second)[0], "answer": f"{pressure(second)[1]} Pa"}),
            "in-place.xlsx": third.fill({"p_inlet": pressure(third)[1]}),
        }
    )
    assert [(listed["percent"], listed["flags"]) for listed in marked.values()] == [(100, [])] * 3


def test_a_problem_that_is_laid_out_by_hand_gets_a_place_for_its_answer(tmp_path):
    rows = [["Density", "ρ [kg/m³]", 1000], ["Kinematic viscosity", "ν [m²/s]", 1e-6], ["Flow", "q [m³/h]", 18], []]
    rows += [["Element", "L [m]", "d [mm]", "λ"], ["pipe", "40..90", 50, 0.02]]
    group = Class(tmp_path, (xlsx(rows), {}), roster_of(1))
    book = openpyxl.load_workbook(group.out / "sheets/M00001.xlsx")
    v = 18 / 3600 / (0.05**2 * math.pi / 4)
    label = next(cell for cell in book["Student"]["A"] if cell.value == "Answer:")
    label.offset(0, 1).value = f"{0.02 * book.worksheets[0]['B6'].value / 0.05 * 500 * v * v:.0f} Pa"
    book.save(saved := io.BytesIO())
    listed = group.marked({"a.xlsx": saved.getvalue()})["a.xlsx"]
    assert (listed["percent"], listed["flags"], listed["group"]) == (100, [], "1")


def test_another_groups_readings_without_the_columns_that_no_result_needs(folder):
    copy = changed(
        bare_sheet(2, MEASUREMENT, 2), **{f"{column}{row}": None for column in "EF" for row in range(22, 30)}
    )
    assert [list(own) for own in flagged(folder, [bare_sheet(1, MEASUREMENT, 1), copy])] == [["same-differences"]] * 2


def test_one_measured_row_is_flagged_and_an_issued_row_is_required(tmp_path):
    group = Class(tmp_path, model_of("corrugated", {"preset": "dn16", "L": 2, "t": 20, "row": 1}), roster_of(3))

    def with_runs(code, runs):
        heads = {f"readings.{line}.h1": 200 + 90 * line + int(code[-1]) * line**2 for line in range(runs)}
        others = {
            f"readings.{line}.{key}": value
            for line in range(runs)
            for key, value in (("h2", 50), ("q", 200 + 50 * line))
        }
        return group.sheet(code).fill(heads | others)

    marked = group.marked(
        {f"{code}.xlsx": with_runs(code, runs) for code, runs in (("M00001", 6), ("M00002", 6), ("M00003", 1))}
    )
    assert [check["verdict"] for check in marked["M00001.xlsx"]["checks"]] == ["missing"] * 3
    assert ["fewer-rows" in flags(listed) for listed in marked.values()] == [False, False, True]
