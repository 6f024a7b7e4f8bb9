"""Issuing: the draws, the roster, what is written, and what is refused."""

import io
import math
import zipfile
from itertools import combinations

import openpyxl
import pytest

import labreport
from labreport._classroom.assignment.ranges import FaultyRange, choices_in
from labreport._classroom.assignment.roster import read_roster
from labreport._kinds import all_kinds
from labreport._reading.given_files import GivenFile
from tests.classroom.assignments import LINE, RIG, Class, inlet_pressure, model_of, pipeline_model, roster_of
from tests.helpers import cli, form_rows, pdf_pages, rows_of, write, xlsx

MOODLE = """Identifier,"Full name","ID number","Email address",Status,Grade,"Maximum grade","Grade can be changed"
"Participant 31","Minta Ágnes",MINT01,a@example.invalid,"No submission -  - ",,10.00,Yes
"Participant 8","Példa_Ödön",,b@example.invalid,"No submission -  - ",,10.00,Yes
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Lab (12)
    Points Possible,,,,,10.00
"Minta, Ágnes",501,900001,MINT01,L1,
"Student, Test",777,,0123456789abcdef,L1,
"""


def draws(issued):
    return {student["student_id"]: student["draws"] for student in issued["students"]}


def faults(action):
    with pytest.raises(labreport.SheetError) as caught:
        action()
    return [(problem.code, problem.cell and problem.cell.partition("!")[2]) for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("8..10", ["8", "9", "10"]),
        ("0,8 .. 1", ["0.8", "0.9", "1.0"]),
        ("-1..1 m", ["-1 m", "0 m", "1 m"]),
        ("1.0e-6..1.2e-6", ["0.0000010", "0.0000011", "0.0000012"]),
        ("19,9..20 ± 0,2", ["19,9 ± 0,2", "20,0 ± 0,2"]),
        ("{20|25,5| 32 }", ["20", "25.5", "32"]),
        ("{réz|acél}", ["réz", "acél"]),
        ("{1|2} bar", ["1 bar", "2 bar"]),
    ],
)
def test_the_values_of_a_range(text, values):
    choices = choices_in(text, "hu")
    assert [choices.value(index) for index in range(choices.size)] == values


@pytest.mark.parametrize(
    "text", ["12..8", "8..", "..8", "8...12", "8…12", "8..x", "8 m..12 m", "1..2..3", "1.500..2.500"]
)
def test_faulty_ranges(text):
    with pytest.raises(FaultyRange):
        choices_in(text, "hu")


@pytest.mark.parametrize("text", ["Név: ........", "Lásd…", "2026. 10. 14.", "a | b", "20 ± 0,2"])
def test_other_text_is_no_range(text):
    assert choices_in(text, "hu") is None


def test_a_sheet_is_the_model_with_its_students_draws_and_the_key_has_its_answer(tmp_path):
    group = Class(tmp_path, pipeline_model(answer="1234 Pa"), roster_of(6))
    key = {row[0]: row for row in rows_of((group.out / "key.xlsx").read_bytes())}
    for number in range(1, 7):
        sheet = group.sheet(code := f"M{number:05d}")
        assert [sheet["name"], sheet["student_id"], sheet["group"]] == [f"Minta {number:03d}", code, "12"[number > 4]]
        assert sheet["elements.0.L"] in range(40, 161) and sheet["elements.0.d"] in (50, 65, 80)
        assert 10 <= sheet.number("q") <= 30 and sheet["answer"] is None
        changed = {"name", "student_id", "group", "answer", "q", "elements.0.L", "elements.0.d"}
        model = openpyxl.load_workbook(io.BytesIO(group.model)).worksheets[0]
        assert all(sheet[name] == model[cell].value for name, cell in group.cells.items() if name not in changed)
        assert key[code][6] == pytest.approx(inlet_pressure(sheet), rel=1e-4)
        statement = pdf_pages((group.out / "statements" / f"{code}.pdf").read_bytes())[0]
        assert code in statement and str(sheet["q"]).split()[0] in statement
        assert f"{inlet_pressure(sheet):.0f}"[:4] not in statement.replace(" ", "")
    pressures = [inlet_pressure(group.sheet(code)) for code in draws(group.issued)]
    assert all(abs(math.log(a / b)) > 0.05 for a, b in combinations(pressures, 2))
    assert not any("too narrow" in note for note in group.issued["notes"])
    assert any(group.cells["answer"] in note for note in group.issued["notes"])


def test_the_same_seed_gives_the_same_draws_whoever_else_is_in_the_class(tmp_path):
    first = Class(tmp_path / "a", pipeline_model(), roster_of(5), seed=7)
    header, *lines = roster_of(6).split("\n")
    second = Class(tmp_path / "b", pipeline_model(), "\n".join([header, *lines[::-1]]), seed=7)
    assert draws(first.issued).items() <= draws(second.issued).items()
    assert (first.out / "sheets/M00003.xlsx").read_bytes() == (second.out / "sheets/M00003.xlsx").read_bytes()
    assert draws(Class(tmp_path / "c", pipeline_model(), roster_of(5), seed=8).issued) != draws(first.issued)


def test_a_latecomer_changes_nobody_and_another_model_needs_force(tmp_path):
    group = Class(tmp_path, pipeline_model(), roster_of(3))
    header, *lines = roster_of(4).split("\n")
    again = group.assign("\n".join([header, *lines[:0:-1]]))
    assert draws(group.issued).items() <= draws(again).items() and len(again["students"]) == 4
    assert any("Minta 001" in note and "keep their sheets" in note for note in again["notes"])
    other, before = pipeline_model({"L": "5..9"})[0], (group.out / "sheets/M00002.xlsx").read_bytes()
    with pytest.raises(labreport.UsageError, match="--force"):
        group.assign(roster_of(2), other)
    assert (group.out / "sheets/M00002.xlsx").read_bytes() == before
    group.assign(roster_of(2), other, force=True)
    assert group.sheet("M00002")["elements.0.L"] < 10 and not (group.out / "sheets/M00004.xlsx").exists()
    assert (group.out / "earlier/1/sheets/M00002.xlsx").read_bytes() == before


def test_the_members_of_a_group_get_different_rows(tmp_path):
    group = Class(tmp_path, model_of("pipe-loss", RIG), roster_of(11, group_size=6), seed=1)
    rows = [group.sheet(f"M{number:05d}")["row"] for number in range(1, 12)]
    assert sorted(rows[:6]) == [2, 3, 4, 5, 6, 7] and len(set(rows[6:])) == 5
    assert not (group.out / "statements").exists()
    beyond = Class(tmp_path / "beyond", model_of("pipe-loss", RIG | {"row": "9..20"}), roster_of(1))
    assert any("beyond 8" in note for note in beyond.issued["notes"])
    late = group.assign(roster_of(13, group_size=6))
    assert sorted([*rows[6:], group.sheet("M00012")["row"]]) == [2, 3, 4, 5, 6, 7]
    assert not any("same row" in note for note in late["notes"])
    assert any("same row: 1" in note for note in group.assign(roster_of(13, group_size=7))["notes"])


def test_draws_that_cannot_be_solved_or_are_near_a_jump_are_drawn_again(tmp_path):
    # In this smooth 20 mm pipe Re = 17 684 per m³/h, so the range spans the laminar limit and the transition.
    model = pipeline_model({"d": 20, "k": 0}, q="0.05..0.40 m³/h")
    group = Class(tmp_path / "jump", model, roster_of(12), seed=3)
    reynolds = [group.sheet(code).number("q") * 17684 for code in draws(group.issued)]
    assert not any(2200 < value < 4000 for value in reynolds) and min(reynolds) < 2200 < max(reynolds)
    # The flow is asked for, and half of these heights are below the outlet's.
    model = pipeline_model(q="?", inlet="tank", p_inlet=0, z_inlet="1..20", z_outlet=10)
    group = Class(tmp_path / "uphill", model, roster_of(8), seed=3)
    assert all(group.sheet(code)["z_inlet"] > 10 for code in draws(group.issued))


def test_a_statement_says_what_a_named_material_and_fitting_are_taken_for(tmp_path):
    elements = [{"element": "pipe", "L": "40..90", "d": 50, "wall": "galvanised"}, {"element": "elbow"}]
    group = Class(tmp_path, model_of("pipeline", LINE, elements=elements), roster_of(1))
    (statement,) = pdf_pages((group.out / "statements/M00001.pdf").read_bytes())
    assert "0.152 mm" in statement and "30·d" in statement  # Moody's 0.0005 ft, and Crane's L/D


def test_narrow_ranges_are_pointed_out(tmp_path):
    group = Class(tmp_path, pipeline_model({"L": "100..101", "d": 50}, q="20 m³/h"), roster_of(3))
    assert any("too narrow" in note and "3 of 3" in note for note in group.issued["notes"])


def test_a_faulty_model_names_its_cells_and_leaves_nothing(tmp_path):
    def refused(model):
        return faults(lambda: Class(tmp_path, model, roster_of(2))), model[1]

    found, cells = refused(pipeline_model({"L": "160..40", "d": "{50|65"}))
    assert found == [("faulty-range", cells["elements.0.L"]), ("faulty-range", cells["elements.0.d"])]
    assert not (tmp_path / "out").exists()
    found, cells = refused(pipeline_model(q="?", inlet="tank", p_inlet=0, z_inlet="1..9", z_outlet=10))
    assert found == [("no-solvable-draw", None), ("no-solution", cells["q"])]
    found, cells = refused(model_of("pipe-loss", RIG | {"d": "2O"}))
    assert found == [("not-a-number", cells["d"])]
    found, cells = refused(model_of("heat-exchanger", {"task_l": "10..20", "task_d": 26}))
    assert found == [("missing-value", cells["task_material"])]
    assert not (tmp_path / "out/sheets").exists()


def test_formulas_follow_the_draws_and_give_no_solution_away(tmp_path):
    data, cells = pipeline_model()
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet = book.worksheets[0]
    sheet[cells["z_outlet"]], sheet["Z3"] = f"={cells['elements.0.L']}/10", f"={cells['elements.0.L']}*3"
    sheet["J11"].comment = openpyxl.comments.Comment("It comes to 42", "")
    book.save(saved := io.BytesIO())
    group = Class(tmp_path, (saved.getvalue(), cells | {"scratch": "Z3"}), roster_of(1))
    assert any("comments" in note and "J11" in note for note in group.issued["notes"])
    issued = group.sheet("M00001")
    assert issued["z_outlet"] == pytest.approx(issued["elements.0.L"] / 10) and issued["scratch"] is None


def test_a_model_that_is_laid_out_by_hand_loses_its_name_and_gains_a_group(tmp_path):
    group = Class(tmp_path, (xlsx(form_rows(B9="1..8")), {}), roster_of(2))
    readings = labreport.load(group.out / "sheets/M00002.xlsx")._readings
    assert [readings.text(key) for key in ("name", "student_id", "group")] == ["Minta 002", "M00002", "1"]


@pytest.mark.parametrize("kind", list(all_kinds(with_library=True)))
def test_every_kind_can_be_issued_blank_and_as_an_exercise(kind, tmp_path):
    write(tmp_path, {"roster.csv": roster_of(1).encode()})
    labreport.assign(kind, tmp_path / "roster.csv", tmp_path / "blank")
    assert labreport.load(tmp_path / "blank/sheets/M00001.xlsx").kind == kind
    example = labreport.new_workbook(kind, "en", example=True)
    issued = labreport.assign(example, tmp_path / "roster.csv", tmp_path / "out")
    assert issued["files"] == ["key.xlsx", "sheets/M00001.xlsx", "statements/M00001.pdf"]
    assert rows_of((tmp_path / "out/key.xlsx").read_bytes())[1][6] is not None
    (listed,) = labreport.grade([tmp_path / "out/sheets"], tmp_path / "out", pdf=False)["submissions"]
    assert listed["issued_to"] == "M00001" and not listed["problems"] and not listed["score"]
    assert {flag["code"] for flag in listed["flags"]} <= {"no-answers", "nothing-to-mark", "doubt"}


def students(data, name="roster.csv"):
    return [student[:4] for student in read_roster(GivenFile(name, data)).students]


def test_rosters_as_instructors_save_them():
    assert students(MOODLE.encode("utf-8-sig")) == [
        ("MINT01", "Minta Ágnes", "", "moodle 31"),
        ("moodle-8", "Példa_Ödön", "", "moodle 8"),
    ]
    assert students(CANVAS.encode()) == [("MINT01", "Minta, Ágnes", "", "canvas 501")]
    expected = [("ABC123", "Minta Ágnes", "A", ""), ("XYZ789", "Példa Győző", "A", "")]
    for rows in (
        [["Névsor, ősz"], [], ["#", "Vezetéknév", "Keresztnév", "Neptunkód", "Csoport"]],
        [["No.", "Last name", "First name", "Student ID", "Lab group"]],
    ):
        rows += [[1, "Minta", "Ágnes", "ABC123", "A"], [], [2, "Példa", "Győző", " XYZ789 ", "A"]]
        assert students(xlsx(rows)) == expected
    assert students("ABC123;Minta Ágnes;A\r\nXYZ789;Példa Győző;A\r\n".encode("cp1250")) == expected


def test_a_faulty_roster_names_its_cells():
    rows = [["Name", "Code"], ["A a", "AB1"], ["B b", "ab1"], ["C c", "../x"], ["D d", "CON"], ["E e"], [None, "F1"]]
    assert [cell for _, cell in faults(lambda: students(xlsx(rows)))] == ["B3", "B4", "B5", "B6", "B7"]
    assert faults(lambda: students(xlsx(form_rows()))) == [("no-roster", None)]


def test_the_command_writes_a_zip_that_moodle_hands_out(tmp_path):
    write(tmp_path, {"model.xlsx": pipeline_model()[0], "worksheet.csv": MOODLE.encode()})
    done = cli("assign", "model.xlsx", "--roster", "worksheet.csv", "-o", "out", "--seed", 1, cwd=tmp_path)
    assert done.returncode == 0 and "download the worksheet again" in done.stdout
    with zipfile.ZipFile(tmp_path / "out/handout-moodle.zip") as archive:
        assert set(archive.namelist()) == {
            "Minta Ágnes_31_assignsubmission_file_/MINT01.xlsx",
            "Minta Ágnes_31_assignsubmission_file_/MINT01.pdf",
            "Példa Ödön_8_assignsubmission_file_/moodle-8.xlsx",
            "Példa Ödön_8_assignsubmission_file_/moodle-8.pdf",
        }
    assert cli("assign", "nothing.xlsx", "--roster", "worksheet.csv", cwd=tmp_path).returncode == 2
    assert (
        cli(
            "assign", "out/sheets/MINT01.xlsx", "--roster", "worksheet.csv", "-o", "out", "--force", cwd=tmp_path
        ).returncode
        == 2
    )


def test_a_folder_with_other_grades_is_not_taken_over(folder):
    folder.grade({"a.xlsx": form_rows()})
    with pytest.raises(labreport.UsageError, match="another folder"):
        Class(folder.root, pipeline_model(), roster_of(1))


def test_progress_reaches_its_end_and_an_edited_key_is_not_lost(tmp_path):
    steps = []
    group = Class(tmp_path, pipeline_model(), roster_of(3), progress=lambda *step: steps.append(step))
    assert steps == sorted(steps) and steps[-1] == (6, 6)
    (group.out / "key.xlsx").write_bytes(b"my notes")
    group.assign(roster_of(4))
    assert [path.read_bytes() for path in group.out.glob("key-edited-*.xlsx")] == [b"my notes"]
